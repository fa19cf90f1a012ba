//! BSPs. The input is a portal file, a zero byte, and then the BSP.
#![no_main]

use stabvis::formats::{Bsp, PortalFile};
use stabvis::internal::vis::{Distances, Map, Silenced, rebuild_hearing};

fn rewrite(bytes: &[u8]) -> Option<Vec<u8>> {
    let split = bytes.iter().position(|&byte| byte == 0)?;
    let bsp = Bsp::parse(&bytes[split + 1..], "bsp").ok()?;
    let _ = (
        bsp.add_occluder_to(&mut stabvis::Scene::new()),
        rebuild_hearing(&bsp),
    );
    let portals = PortalFile::parse(&bytes[..split], "prt").ok()?;
    let bake = stabvis_fuzz::bake(portals.scene())?;
    let map = Map::new(bsp, portals, Distances::default()).ok()?;
    let _ = (map.check_geometry(), map.wants_fast());
    let _ = map.stored_rows().and_then(|rows| map.verify(&rows, &bake));
    map.to_bytes(&map.rows(bake.pvs()).ok()?, &Silenced::default())
        .ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(written) = rewrite(bytes) {
        Bsp::parse(&written, "written").unwrap();
    }
});
