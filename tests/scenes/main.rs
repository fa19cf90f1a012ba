//! Scenes from modelling tools and Doom 3, locating, and `check`, `explain` and `view`.

#[cfg(feature = "cli")]
mod check;
mod doom3;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod gltf;
mod locate;
#[cfg(feature = "cli")]
mod model;
#[cfg(feature = "cli")]
mod page;
#[cfg(feature = "cli")]
mod program;
#[path = "../common/shared.rs"]
mod shared;
#[cfg(feature = "cli")]
mod tools;

use stabvis::{Bake, Control, Options, Pvs, Scene};

fn bake(scene: &Scene) -> Pvs {
    let bake = Bake::new(scene, &Options::default(), &Control::new());
    bake.unwrap().pvs().clone()
}

#[track_caller]
fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "no {part:?} in {message}");
    }
}
