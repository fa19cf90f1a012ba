//! `.segs` files, and the lines through a few segments.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(segments) = stabvis::formats::parse_segments(bytes) {
        let _ = stabvis::transversal::lines_through_segments(&segments[..segments.len().min(6)]);
    }
});
