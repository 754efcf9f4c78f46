//! Reads `tauri.conf.json` and the capabilities for the compiler.

fn main() {
    println!("cargo:rerun-if-changed=../ui/dist");
    tauri_build::build();
}
