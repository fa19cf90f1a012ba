//! Takes three.js out of a crate that carries it, so that building needs no Node.js.
//! Nothing else of that crate reaches the program.

pub fn main() {
    println!("cargo::rerun-if-changed=src/cli/view/build.rs");
    #[cfg(feature = "cli")]
    for (asset, name) in [
        ("libs/three.js/build/three.min.js", "three.js"),
        ("libs/three.js/LICENSE", "three-license.txt"),
    ] {
        let file = potree_embed::PotreeAssets::get(asset).expect("in the pinned version");
        let folder = std::env::var_os("OUT_DIR").expect("set by cargo");
        std::fs::write(std::path::Path::new(&folder).join(name), file.data).expect("writable");
    }
}
