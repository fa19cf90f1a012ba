use std::collections::BTreeSet;

use stabvis::{ErrorKind, Pvs};

use crate::assert_mentions;

pub const VERSION_1: &[u8] = include_bytes!("data/version1.pvs");

/// A file made from the description in `docs/formats.md`, with a correct checksum.
fn file(cells: u32, sections: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut body = Vec::new();
    for (tag, contents) in sections {
        body.extend([&tag[..], &(contents.len() as u64).to_le_bytes(), contents].concat());
    }
    let length = (body.len() as u64 + 28).to_le_bytes();
    let unsealed = [
        b"\x89STABPVS\x01\0\0\0",
        &cells.to_le_bytes()[..],
        &length,
        &body,
    ]
    .concat();
    sealed(&unsealed)
}

fn sealed(bytes: &[u8]) -> Vec<u8> {
    [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()
}

/// A file with one stretch for each byte that is not zero.
pub fn file_of(rows: &[BTreeSet<usize>]) -> Vec<u8> {
    let mut out = Vec::new();
    for row in rows {
        let (cells, mut end) = (Vec::from_iter(row.iter().copied()), 0);
        for group in cells.chunk_by(|a, b| a / 8 == b / 8) {
            let skip = group[0] / 8 - end;
            end += skip + 1;
            out.extend([1, group.iter().map(|cell| 1 << (cell % 8)).sum()]);
            out.extend([skip | 0x80, skip >> 7 | 0x80, skip >> 14].map(|byte| byte as u8));
        }
        out.push(0);
    }
    file(rows.len() as u32, &[(b"ROWS", &out)])
}

pub fn random_rows(cells: usize, pairs: usize) -> Vec<BTreeSet<usize>> {
    let mut random = fastrand::Rng::with_seed(cells as u64);
    let mut rows: Vec<_> = (0..cells).map(|cell| BTreeSet::from([cell])).collect();
    for _ in 0..pairs {
        let (a, b) = (random.usize(..cells), random.usize(..cells));
        rows[a].insert(b);
        rows[b].insert(a);
    }
    rows
}

#[test]
fn version_1_loads_and_is_written_alike() {
    let pvs = Pvs::from_bytes(VERSION_1).unwrap();
    let rows: Vec<Vec<_>> = (0..4).map(|cell| pvs.row(cell).collect()).collect();
    assert_eq!(
        rows,
        [&[0, 1, 2][..], &[0, 1, 2, 3], &[0, 1, 2, 3], &[1, 2, 3]]
    );
    assert_eq!((pvs.name(3), pvs.name(4)), (Some("café"), None));
    assert_eq!(pvs.to_bytes(), VERSION_1);
    assert_eq!(pvs.clone().with_names(["a", "b", "c", "d"]).unwrap(), pvs);
    assert_eq!(
        pvs.with_names(["a"]).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}

#[test]
fn results_survive_saving_at_a_size_that_follows_what_is_visible() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("level.pvs");
    for (cells, pairs) in [
        (0, 0),
        (1, 0),
        (64, 3000),
        (65, 40),
        (999, 9000),
        (300_000, 300_000),
    ] {
        let rows = random_rows(cells, pairs);
        Pvs::from_bytes(&file_of(&rows))
            .unwrap()
            .save(&path)
            .unwrap();
        let pvs = Pvs::load(&path).unwrap();
        assert_eq!(pvs.cell_count(), cells);
        assert!((0..cells).all(|cell| pvs.row(cell).eq(rows[cell].iter().copied())));
        assert!(path.metadata().unwrap().len() <= 40 + 6 * pvs.pair_count());
    }
}

#[test]
fn truncations_flipped_bits_and_trailing_bytes_are_refused() {
    for at in 0..VERSION_1.len() {
        assert_mentions(
            Pvs::from_bytes(&VERSION_1[..at]).unwrap_err(),
            &["cut short"],
        );
        for bit in 0..8 {
            let mut bytes = VERSION_1.to_vec();
            bytes[at] ^= 1 << bit;
            assert_eq!(
                Pvs::from_bytes(&bytes).unwrap_err().kind(),
                ErrorKind::Format
            );
        }
    }
    assert_mentions(
        Pvs::from_bytes(&[VERSION_1, &[0]].concat()).unwrap_err(),
        &["too long"],
    );
}

#[test]
fn any_byte_changed_under_a_good_checksum_is_refused_or_leaves_the_rows() {
    let good = Pvs::from_bytes(VERSION_1).unwrap();
    let unsealed = &VERSION_1[..VERSION_1.len() - 4];
    for (at, byte) in (0..unsealed.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
        let mut bytes = unsealed.to_vec();
        bytes[at] = byte;
        let loaded = Pvs::from_bytes(&sealed(&bytes));
        assert!(loaded.ok().is_none_or(|pvs| pvs == good), "{byte} at {at}");
    }
}

#[test]
fn lies_and_later_formats_are_named() {
    let row: (_, &[u8]) = (b"ROWS", &[1, 1, 0, 0]);
    let mut later = VERSION_1.to_vec();
    later[8] = 2;
    let cases = [
        (later, "version 2"),
        (b"PRT1\n1\n0\n".to_vec(), "not a .pvs"),
        (file(4_000_000_000, &[row]), "limit"),
        (file(1_000_000, &[row]), "cut short"),
        (file(1, &[]), "no rows"),
        (file(1, &[row, row]), "twice"),
        (file(1, &[row, (b"NEXT", &[])]), "NEXT"),
        (file(1, &[row, (b"name", &[1, 255])]), "UTF-8"),
        (file(1, &[(b"ROWS", &[0])]), "itself"),
        (file(1, &[(b"ROWS", &[1, 3, 0, 0])]), "past the last"),
        (
            file(2, &[(b"ROWS", &[1, 3, 0, 0, 1, 2, 0, 0])]),
            "does not see it",
        ),
    ];
    for (bytes, cause) in cases {
        assert_mentions(Pvs::from_bytes(&bytes).unwrap_err(), &[cause]);
    }
    let optional = file(1, &[(b"next", b"anything"), row]);
    assert!(Pvs::from_bytes(&optional).unwrap().sees(0, 0));
}
