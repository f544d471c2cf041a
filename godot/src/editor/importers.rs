//! The importers. They check a file, and store it as it is together with its options.

use godot::classes::{EditorImportPlugin, FileAccess, IEditorImportPlugin, ResourceSaver};
use godot::global::Error;
use godot::prelude::*;
use roomwalk::analysis::AnalysisOptions;
use roomwalk::{Hrtf, LoadOptions, Result, response};

use crate::hrtf::RoomwalkHrtf;
use crate::response::{RoomwalkResponse, STORAGE_VERSION};

/// Projects store these names, and those of the options.
pub const RESPONSE_IMPORTER: &str = "roomwalk.response";
const HRTF_IMPORTER: &str = "roomwalk.hrtf";
const SAVE_EXTENSION: &str = "res";

/// What tells one importer from the other.
struct Kind {
    name: &'static str,
    visible_name: &'static str,
    class: &'static str,
    extensions: &'static [&'static str],
    /// Godot's own importers have 1, and the highest gets a new file.
    priority: f32,
    /// The resource's properties that are import options.
    options: &'static [&'static str],
    create: fn() -> Gd<Resource>,
    /// Reads the file as the game will, and returns the warnings.
    check: fn(Gd<Resource>, &[u8]) -> Result<Vec<String>>,
}

static KINDS: [Kind; 2] = [
    Kind {
        name: RESPONSE_IMPORTER,
        visible_name: "Roomwalk Response",
        class: "RoomwalkResponse",
        extensions: &[
            "wav", "amb", "ambix", "arir", "w64", "rf64", "caf", "aif", "aiff", "flac", "sofa",
        ],
        priority: 0.5,
        options: &["format", "source_distance", "measurement", "method", "max_events", "flip_z"],
        create: || RoomwalkResponse::new_gd().upcast(),
        check: check_response,
    },
    Kind {
        name: HRTF_IMPORTER,
        visible_name: "Roomwalk HRTF",
        class: "RoomwalkHrtf",
        extensions: &["sofa"],
        priority: 0.6,
        options: &[],
        create: || RoomwalkHrtf::new_gd().upcast(),
        check: |_, bytes| Hrtf::from_bytes(bytes).map(|_| Vec::new()),
    },
];

/// The analysis is left to a worker thread, since the editor waits for an import.
fn check_response(response: Gd<Resource>, bytes: &[u8]) -> Result<Vec<String>> {
    let LoadOptions { format, measurement, source_distance, method, max_events, flip_z, .. } =
        response.cast::<RoomwalkResponse>().bind().options()?;
    AnalysisOptions { method, source_distance, max_events }.validate()?;
    Ok(response::read_bytes(&[bytes], &response::ReadOptions { format, measurement, flip_z })?
        .warnings)
}

pub fn all() -> Vec<Gd<EditorImportPlugin>> {
    KINDS.iter().map(|kind| Gd::from_object(RoomwalkImporter { kind }).upcast()).collect()
}

#[derive(GodotClass)]
#[class(init, tool, internal, base = EditorImportPlugin)]
struct RoomwalkImporter {
    #[init(val = &KINDS[0])]
    kind: &'static Kind,
}

#[godot_api]
impl IEditorImportPlugin for RoomwalkImporter {
    fn get_importer_name(&self) -> GString {
        self.kind.name.into()
    }

    fn get_visible_name(&self) -> GString {
        self.kind.visible_name.into()
    }

    fn get_recognized_extensions(&self) -> PackedStringArray {
        self.kind.extensions.iter().copied().map(GString::from).collect()
    }

    fn get_save_extension(&self) -> GString {
        SAVE_EXTENSION.into()
    }

    fn get_resource_type(&self) -> GString {
        self.kind.class.into()
    }

    fn get_priority(&self) -> f32 {
        self.kind.priority
    }

    fn get_import_order(&self) -> i32 {
        0
    }

    fn can_import_threaded(&self) -> bool {
        false
    }

    fn get_preset_count(&self) -> i32 {
        0
    }

    fn get_preset_name(&self, _preset: i32) -> GString {
        GString::new()
    }

    fn get_import_options(&self, _path: GString, _preset: i32) -> Array<AnyDictionary> {
        let defaults = (self.kind.create)();
        let properties = defaults.get_property_list();
        let options = properties.iter_shared().filter_map(|property| {
            let name = property.get_or_nil("name").to_string();
            let option = vdict! {
                "name" => name.as_str(),
                "default_value" => &self.kind.options.contains(&name.as_str()).then(|| defaults.get(&name))?,
                "property_hint" => &property.get_or_nil("hint"),
                "hint_string" => &property.get_or_nil("hint_string"),
            };
            Some(option.upcast_any_dictionary())
        });
        options.collect()
    }

    fn get_option_visibility(&self, path: GString, option: StringName, _: VarDictionary) -> bool {
        option != "measurement" || path.is_empty() || path.to_lower().ends_with(".sofa")
    }

    fn import(
        &mut self,
        path: GString,
        save_path: GString,
        options: VarDictionary,
        _platform_variants: Array<GString>,
        _generated_files: Array<GString>,
    ) -> Error {
        let (mut resource, data) = ((self.kind.create)(), FileAccess::get_file_as_bytes(&path));
        self.kind.options.iter().for_each(|&name| resource.set(name, &options.get_or_nil(name)));
        resource.set("storage_version", &STORAGE_VERSION.to_variant());
        resource.set("data", &data.to_variant());
        match (self.kind.check)(resource.clone(), data.as_slice()) {
            Ok(warnings) => warnings.iter().for_each(|warning| godot_warn!("{path}: {warning}")),
            Err(error) => {
                godot_error!("{path} cannot be imported as a {}: {error}", self.kind.visible_name);
                return Error::ERR_FILE_CORRUPT;
            }
        }
        let target = format!("{save_path}.{SAVE_EXTENSION}");
        ResourceSaver::singleton().save_ex(&resource).path(&target).done()
    }
}
