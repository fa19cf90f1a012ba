//! Caches, with the checksum put right. A forged one may give a wrong result, but no panic.
#![no_main]

#[path = "../../tests/common/rooms.rs"]
mod rooms;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Nearly the level of tests/bake/data/version-1.cache.
    let mut level = rooms::Level::rooms(4, 4, 1);
    level.portals.pop();
    level.boxes.pop();
    let mut sealed = bytes[..bytes.len().saturating_sub(8)].to_vec();
    sealed.extend(xxhash_rust::xxh3::xxh3_64(&sealed).to_le_bytes());
    let mut options = stabvis::Options::default();
    options.threads = 1;
    let baked = stabvis::rebake(
        &level.furnished(1),
        &options,
        &stabvis::Control::new(),
        &sealed,
    );
    assert_eq!(baked.unwrap().pvs.cell_count(), level.cells);
});
