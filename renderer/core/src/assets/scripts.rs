//! Finding the script files, in the order that their renderers give them.

use super::Loader;
use vkarena_formats::path;
use vkarena_formats::script::Library;

fn list(loader: &mut Loader, extension: &str) -> Vec<String> {
    let mut files = loader.host.list("scripts", &format!(".{extension}"));
    files.retain(|file| path::split_extension(file).1.eq_ignore_ascii_case(extension));
    files
}

/// As in `opengl2`, an `.mtr` is read in place of the `.shader` of its name. As in Quake3e, a `.shaderx` overrides all
/// those. An `.mtr` without a `.shader`, which no other renderer reads, overrides nothing.
pub fn read_all(loader: &mut Loader) -> Library {
    let stem = |file: &str| path::key(path::split_extension(file).0);
    let mut mtr_files = list(loader, "mtr");
    let mut shader_files = list(loader, "shader");
    for file in &mut shader_files {
        if let Some(twin) = mtr_files.iter().position(|other| stem(other) == stem(file)) {
            *file = mtr_files.remove(twin);
        }
    }
    let mut library = Library::new(loader.host.prefers_later_definitions());
    for file in [mtr_files, shader_files, list(loader, "shaderx")].concat() {
        if let Some(Err(problem)) = loader.read(&file).map(|bytes| library.add_file(&file, &bytes)) {
            loader.problems.add(problem);
        }
    }
    library
}
