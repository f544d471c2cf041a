//! Makes the C header and the C# declarations from the Rust source.

use std::fs;
use std::path::PathBuf;

use crate::{Result, root};

pub const HEADER: &str = "include/roomwalk.h";
pub const CSHARP: &str = "bindings/csharp/Native.g.cs";
const UNITY_CSHARP: &str = "unity/package/Runtime/UnityNative.g.cs";

/// Unity's library holds the C ABI too. On iOS it is linked into the player, which would not link
/// without it, so a project has to say that it is there.
const LIBRARY_NAMES: &str = r#"#if UNITY_IOS && ROOMWALK_IOS && !UNITY_EDITOR
        const string __DllName = "__Internal";
#elif UNITY_5_3_OR_NEWER
        const string __DllName = "audioplugin_roomwalk";
#else
        const string __DllName = "roomwalk";
#endif"#;

fn header() -> Result<String> {
    let config = cbindgen::Config::from_file(root().join("xtask/cbindgen.toml"))?;
    let builder =
        cbindgen::Builder::new().with_config(config).with_src(root().join("src/ffi/mod.rs"));
    let mut header = Vec::new();
    builder.generate()?.write(&mut header);
    Ok(String::from_utf8(header)?)
}

fn csharp(sources: &[PathBuf], class: &str, access: &str) -> Result<String> {
    let builder =
        sources.iter().fold(csbindgen::Builder::default(), |it, at| it.input_extern_file(at));
    let scratch = std::env::temp_dir().join(format!("roomwalk-{}.cs", std::process::id()));
    builder
        .csharp_namespace("Roomwalk.Interop")
        .csharp_class_name(class)
        .csharp_class_accessibility(access)
        .csharp_dll_name("roomwalk")
        .csharp_use_nint_types(false)
        .csharp_use_function_pointer(false)
        .csharp_generate_const_filter(|name| name.starts_with("ROOMWALK_"))
        .generate_csharp_file(&scratch)?;
    let text = fs::read_to_string(&scratch)?;
    fs::remove_file(scratch)?;
    let mut tidied = String::new();
    for line in text.lines().map(str::trim_end) {
        // Mono's compiler does not know the warnings that csbindgen turns off, and none applies.
        if line.starts_with("#pragma") || line.is_empty() && tidied.ends_with("\n\n") {
            continue;
        }
        tidied += if line.contains("const string __DllName") { LIBRARY_NAMES } else { line };
        tidied += "\n";
    }
    Ok(tidied)
}

fn generate() -> Result<[(&'static str, String); 3]> {
    let entries = fs::read_dir(root().join("src/ffi"))?.map(|entry| Ok(entry?.path()));
    let mut ffi = entries.collect::<Result<Vec<_>>>()?;
    ffi.sort();
    let scripting =
        ["calls", "types"].map(|it| root().join(format!("unity/src/scripting/{it}.rs")));
    Ok([
        (HEADER, header()?),
        (CSHARP, csharp(&ffi, "Native", "public")?),
        (UNITY_CSHARP, csharp(&scripting, "UnityNative", "internal")?),
    ])
}

pub fn write() -> Result {
    generate()?.into_iter().try_for_each(|(path, text)| Ok(fs::write(root().join(path), text)?))
}

pub fn check() -> Result {
    for (path, text) in generate()? {
        if fs::read_to_string(root().join(path))?.replace("\r\n", "\n") != text {
            return Err(format!("{path} is stale; run `cargo xtask header`").into());
        }
    }
    Ok(())
}
