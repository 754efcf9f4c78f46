//! Text imports. A form feed parts the files of one trial.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names = ["MT_00B40001.txt", "MT_00B40002.txt", "knee.csv"];
    sinew_fuzz::import(&names.into_iter().zip(bytes.split(|&byte| byte == 0x0C)).collect::<Vec<_>>());
});
