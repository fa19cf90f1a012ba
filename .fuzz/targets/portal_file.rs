//! Portal files of every dialect, and the bake of what they hold.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(file) = stabvis::formats::PortalFile::parse(bytes, "fuzz") {
        stabvis_fuzz::bake(file.scene());
    }
});
