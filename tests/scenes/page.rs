//! `stabvis view`. The page itself is driven in Chromium by `browser/drive.js`.

use serde_json::json;

use crate::model::house;
use crate::program::{Folder, is_installed, skip};
use crate::shared;

const TOOLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/browser");
const HOSTILE: &str = "</script><b>@@DATA@@<!--";

fn has_browser(test: &str) -> bool {
    let has_driver = || {
        std::path::Path::new(TOOLS).join("node_modules").is_dir()
            || skip(test, "run .ci/scenes first")
    };
    is_installed("chromium", test) && is_installed("node", test) && has_driver()
}

fn drive(folder: &Folder, scene: &str, hostile_cell: Option<usize>) {
    let pvs = folder.bake(scene);
    let rows: Vec<Vec<_>> = (0..pvs.cell_count())
        .map(|cell| pvs.row(cell).collect())
        .collect();
    let hostile = hostile_cell.map(|cell| json!({ "cell": cell, "name": pvs.name(cell) }));
    folder.write(
        "expected.json",
        json!({ "rows": rows, "hostile": hostile }).to_string(),
    );
    folder.run(&format!("view {scene} -o page.html"));
    let report = folder.tool(
        "node",
        &[&format!("{TOOLS}/drive.js"), "page.html", "expected.json"],
    );
    print!("{report}");
}

#[test]
fn the_page_shows_a_house_with_a_hostile_name() {
    let (mut model, _) = house(4, 1);
    let room = model
        .0
        .iter_mut()
        .find(|object| object.name == "r5-room")
        .unwrap();
    room.name = format!("{HOSTILE}-room");
    let folder = model.folder();
    folder.write("walls.obj", "v -9 -9 -9\nv -9 -8 -9\nv -9 -9 -8\nf 1 2 3\n");
    assert_eq!(
        folder.bake("level.obj").name(0),
        Some(&*format!("{HOSTILE}-room"))
    );
    if has_browser("the_page_shows_a_house_with_a_hostile_name") {
        drive(&folder, "level.obj --occluders walls.obj", Some(0));
    }
}

#[test]
fn the_page_stays_usable_on_a_large_map() {
    let test = "the_page_stays_usable_on_a_large_map";
    if let Some(shared) = shared::folder(test).filter(|_| has_browser(test)) {
        drive(
            &Folder::with("map.prt", shared::read(&shared.join("maps/lq_e4m4.prt"))),
            "map.prt",
            None,
        );
    }
}

#[test]
fn a_page_of_a_thousand_cells_is_under_five_megabytes() {
    let Some(shared) = shared::folder("a_page_of_a_thousand_cells_is_under_five_megabytes") else {
        return;
    };
    let folder = Folder::with("map.prt", shared::read(&shared.join("maps/e1m1.prt")));
    folder.run("view map.prt");
    assert!(folder.check("map.prt")["cells"].as_u64() >= Some(1000));
    assert!(folder.path("map.html").metadata().unwrap().len() < 5_000_000);
}
