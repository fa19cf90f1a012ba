//! What the fuzz targets share.

use stabvis::{Bake, Control, Options, Pvs, Scene};

pub fn options() -> Options {
    let mut options = Options::default();
    (options.threads, options.budget) = (1, 200);
    options
}

/// Bakes a scene that is small enough to keep the fuzzer quick, and checks what must always hold.
pub fn bake(scene: &Scene) -> Option<Bake> {
    let is_small = scene.cell_count() <= 40 && scene.portal_count() <= 40;
    let bake = is_small.then(|| Bake::new(scene, &options(), &Control::new()).unwrap())?;
    // Loading checks that the rows are symmetric and reflexive.
    assert_eq!(
        &Pvs::from_bytes(&bake.pvs().to_bytes()).unwrap(),
        bake.pvs()
    );
    Some(bake)
}
