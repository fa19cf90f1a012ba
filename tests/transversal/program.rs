use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use stabvis::formats::parse_segments;

use crate::assert_refused;

const PIERCED_TRIANGLE: &str = "4\n0 0 0 4 0 0\n4 0 0 0 4 0\n0 4 0 0 0 0\n1 1 -1 1 1 1\n";

/// Runs on a file named `input`, and returns what is then in `lines.obj` too.
fn run(input: &str, arguments: &str) -> (Output, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input"), input).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_stabvis"));
    let output = command
        .current_dir(&folder)
        .arg("transversals")
        .args(arguments.split_whitespace())
        .output()
        .unwrap();
    assert_eq!(
        fs::read_to_string(folder.path().join("input")).unwrap(),
        input
    );
    (
        output,
        fs::read_to_string(folder.path().join("lines.obj")).unwrap_or_default(),
    )
}

#[test]
fn counts_and_draws_transversals() {
    let (output, drawing) = run(PIERCED_TRIANGLE, "input --json -o lines.obj");
    let expected = json!({"segments": 4, "lines": 3, "distinct_lines": 3, "families": 0, "families_by_kind": {}});
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap(),
        expected
    );
    assert_eq!(
        drawing
            .lines()
            .filter(|line| line.starts_with("l "))
            .count(),
        3
    );
    let vertices = drawing.lines().filter_map(|line| line.strip_prefix("v "));
    let mut thirds: Vec<Vec<i32>> = vertices
        .map(|line| {
            line.split(' ')
                .map(|x| (x.parse::<f64>().unwrap() * 3.0).round() as i32)
                .collect()
        })
        .collect();
    thirds.sort();
    assert_eq!(
        thirds,
        [
            [0, 0, 0],
            [0, 4, 0],
            [0, 12, 0],
            [4, 0, 0],
            [6, 6, 0],
            [12, 0, 0]
        ]
    );
    assert!(
        String::from_utf8(run(PIERCED_TRIANGLE, "input").0.stdout)
            .unwrap()
            .contains("pairs: 3\n")
    );
}

#[test]
fn counts_and_draws_tangents() {
    let mut text = String::new();
    for x in [0.0, 2.0, 4.0, 6.0] {
        text += "o cube\n";
        text.extend(
            crate::enumeration::cube([x, 0.0, 0.0])
                .iter()
                .map(|[x, y, z]| format!("v {x} {y} {z}\n")),
        );
        text += "f -8 -7 -5 -6\nusemtl red\nf -4 -3 -1 -2\n";
    }
    let (output, drawing) = run(&text, "--polytopes input --json -o lines.obj");
    let counts: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        [
            &counts["polytopes"],
            &counts["lines"],
            &counts["families_by_kind"]["plane"]
        ],
        [4, 0, 4]
    );
    assert_eq!(drawing.matches("o plane_").count(), 4);
}

#[test]
fn refusals_name_the_file() {
    for (input, arguments, part) in [
        ("1\n0 0 0 1 1\n", "input -o lines.obj", "input: line 2"),
        (PIERCED_TRIANGLE, "input -o input", "overwrite"),
        (
            PIERCED_TRIANGLE,
            "--polytopes input",
            "input: there are no faces",
        ),
        ("", "missing", "missing: cannot be read"),
        ("", "", "required"),
        ("", "input --polytopes input", "cannot be used with"),
    ] {
        let (output, drawing) = run(input, arguments);
        assert!(!output.status.success() && drawing.is_empty());
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(part),
            "{output:?}"
        );
    }
}

#[test]
fn segment_files_as_people_save_them() {
    let expected = parse_segments(PIERCED_TRIANGLE.as_bytes()).unwrap();
    let windows = format!(
        "\u{feff}# note\r\n\r\n{}",
        PIERCED_TRIANGLE.replace('\n', " \r\n").replace(' ', "\t")
    );
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        windows.as_bytes(),
        &wide,
        PIERCED_TRIANGLE.trim().as_bytes(),
    ] {
        assert_eq!(parse_segments(bytes).unwrap(), expected);
    }
    assert_refused(parse_segments(b""), &["line 1", "number of segments"]);
    assert_refused(parse_segments(b"2\n0 0 0 1 1 1\n"), &["count is 2 but 1"]);
    assert_refused(parse_segments(b"0\n0 0 0 1 1 1\n"), &["count is 0 but 1"]);
    assert_refused(
        parse_segments(b"1\n0 0 0 1 1 1 1 1\n"),
        &["line 2", "not 8"],
    );
    assert_refused(
        parse_segments(b"1\n\n0 0 0,5 1 1 1\n"),
        &["line 3", "\"0,5\""],
    );
    assert_refused(parse_segments(b"1\n0 0 1e999 1 1 1\n"), &["not a finite"]);
    assert_refused(parse_segments(b"99999999999\n"), &["limit"]);
}
