//! Model files, and a controller's parameter files. A model that is read must open again once saved.
#![no_main]

use sinew_formats::{model_file, parameter_file, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = parameter_file::from_bytes("parameters.toml", bytes);
    if let Ok(file) = model_file::from_toml(&text::decode(bytes)) {
        let saved = model_file::to_toml(&file);
        assert_eq!(model_file::from_toml(&saved).err(), None, "{saved}");
    }
});
