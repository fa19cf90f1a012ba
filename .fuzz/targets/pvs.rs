//! `.pvs` files, with the length and checksum put right so that the contents are reached.
#![no_main]

use stabvis::Pvs;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Pvs::from_bytes(bytes);
    if bytes.len() >= 28 {
        let mut sealed = bytes[..bytes.len() - 4].to_vec();
        sealed[16..24].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
        sealed.extend(crc32fast::hash(&sealed).to_le_bytes());
        if let Ok(pvs) = Pvs::from_bytes(&sealed) {
            assert_eq!(Pvs::from_bytes(&pvs.to_bytes()).unwrap(), pvs);
        }
    }
});
