//! Textures by name. Files are read on the host's thread and decoded on the workers.

use super::{ImageOptions, Loader, compressed, mipmap};
use crate::host::VideoSlot;
use crate::material::builtin;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};
use vkarena_formats::picture::{self, Picture};
use vkarena_formats::script::Problem;
use vkarena_vulkan::draw_list::TextureId;
use vkarena_vulkan::{Compression, Levels, Pixels, TextureData, Uploads};

pub struct Texture {
    pub name: String,
    /// Known once it has been decoded.
    pub size: Arc<OnceLock<[u32; 2]>>,
    /// Set if the device has the file's own blocks.
    pub compression: Option<Compression>,
}

#[derive(Default)]
pub struct Textures {
    pub all: Vec<Texture>,
    /// Set while the map's own materials are loaded.
    pub are_for_map: bool,
    /// Whether the map names lightmaps but holds none.
    pub lightmaps_are_external: bool,
    by_name: FxHashMap<String, Option<TextureId>>,
    videos: FxHashMap<VideoSlot, TextureId>,
}

/// The side of the small built-in images.
const SIDE: u32 = 16;

/// Dark and mostly clear, with a white frame.
fn default_picture() -> Picture {
    let is_edge = |at: u32| at == 0 || at == SIDE - 1;
    Picture::from_fn(SIDE, SIDE, |x, y| if is_edge(x) || is_edge(y) { [255; 4] } else { [32; 4] })
}

/// The spot of a dynamic light: it falls off with the square of the distance, and is cut off before the edge.
fn light_picture() -> Picture {
    const STRENGTH: f32 = 4000.0;
    const CUT_OFF: u8 = 75;
    const CENTRE: f32 = (SIDE - 1) as f32 / 2.0;
    Picture::from_fn(SIDE, SIDE, |x, y| {
        let brightness = (STRENGTH / (glam::vec2(x as f32, y as f32) - CENTRE).length_squared()) as u8;
        [if brightness < CUT_OFF { 0 } else { brightness }; 4]
    })
}

/// How opaque fog is: along x the distance, which is opaque at an eighth, and along y the share of it that is in fog.
fn fog_picture() -> Picture {
    const WIDTH: u32 = 256;
    const HEIGHT: u32 = 32;
    const OPAQUE_AT: f32 = WIDTH as f32 / 8.0;
    Picture::from_fn(WIDTH, HEIGHT, |x, y| {
        // The first row is wholly outside the fog, and the last wholly inside.
        let share_in_fog = ((y as f32 - 0.5) / (HEIGHT - 2) as f32).clamp(0.0, 1.0);
        let thickness = (x as f32 / OPAQUE_AT * share_in_fog).min(1.0);
        // The stock renderer takes the root from a table of 256 steps.
        let stepped = (thickness * 255.0).floor() / 255.0;
        [(stepped.sqrt() * 255.0) as u8; 4]
    })
}

pub fn texture_data(levels: Vec<Picture>, clamp: bool) -> TextureData {
    let levels = levels.into_iter().map(|Picture { width, height, pixels }| Pixels { width, height, pixels });
    TextureData { levels: Levels::Plain(levels.collect()), clamp }
}

impl Textures {
    /// Makes the built-in textures, in the order of their numbers.
    pub fn new(loader: &mut Loader) -> Self {
        let mut textures = Self::default();
        textures.add("*default", ImageOptions { picmip: false, ..ImageOptions::TILED }, loader, default_picture);
        textures.add("*light", ImageOptions::UNSCALED, loader, light_picture);
        textures.add("*fog", ImageOptions::UNSCALED, loader, fog_picture);
        textures
    }

    pub fn reserve(&mut self, name: &str) -> (TextureId, Arc<OnceLock<[u32; 2]>>) {
        let size = Arc::new(OnceLock::new());
        self.all.push(Texture { name: name.to_owned(), size: size.clone(), compression: None });
        (TextureId(builtin::DEFAULT.0 + self.all.len() as u32 - 1), size)
    }

    pub fn add(
        &mut self,
        name: &str,
        options: ImageOptions,
        loader: &mut Loader,
        paint: impl FnOnce() -> Picture + Send + 'static,
    ) -> TextureId {
        let (id, size) = self.reserve(name);
        let settings = *loader.settings;
        let max_side = loader.max_texture_size;
        loader.uploads.add_texture(id, name, move || {
            let levels = mipmap::levels(paint(), options, &settings, max_side);
            size.get_or_init(|| [levels[0].width, levels[0].height]);
            texture_data(levels, options.clamp)
        });
        id
    }

    /// `None` if the file has to be decoded.
    fn add_blocks(&mut self, name: &str, file: &[u8], options: ImageOptions, loader: &Loader) -> Option<TextureId> {
        if !loader.uploads.takes_blocks() {
            return None;
        }
        let levels = compressed::levels(file, options, loader.settings, loader.max_texture_size)?;
        let Levels::Blocks { compression, size, .. } = levels else { return None };
        let (id, known_size) = self.reserve(name);
        known_size.get_or_init(|| size);
        self.all.last_mut()?.compression = Some(compression);
        loader.uploads.add_texture(id, name, move || TextureData { levels, clamp: options.clamp });
        Some(id)
    }

    /// `None` if there is no such file. One that cannot be decoded becomes the default image.
    ///
    /// As in the stock renderer, the options of a name's first use hold for its later ones.
    pub fn find(&mut self, name: &str, options: ImageOptions, loader: &mut Loader) -> Option<TextureId> {
        if let Some(&known) = self.by_name.get(name) {
            return known;
        }
        let settings = loader.settings;
        // `r_nomip` and `r_mapGreyScale` set the map's own textures apart.
        let options = ImageOptions { picmip: options.picmip && (self.are_for_map || !settings.no_mip), ..options };
        let greyness = if self.are_for_map { settings.map_greyscale } else { 0.0 };
        let found = loader.read_any(name, picture::ALL_EXTENSIONS).map(|(file, bytes)| {
            if greyness <= 0.0
                && let Some(id) = self.add_blocks(&file, &bytes, options, loader)
            {
                return id;
            }
            let problems = loader.problems.clone();
            self.add(&file.clone(), options, loader, move || {
                let mut picture = Picture::decode(&bytes).unwrap_or_else(|error| {
                    problems.add(Problem { file, line: None, cause: error.to_string() });
                    default_picture()
                });
                mipmap::desaturate(&mut picture, greyness);
                picture
            })
        });
        self.by_name.insert(name.to_owned(), found);
        found
    }

    /// Lets scripts name a texture that comes from no file.
    pub fn give_name(&mut self, name: &str, id: TextureId) {
        self.by_name.insert(name.to_owned(), Some(id));
    }

    pub fn named(&self, name: &str) -> Option<TextureId> {
        *self.by_name.get(name)?
    }

    pub fn has_videos(&self) -> bool {
        !self.videos.is_empty()
    }

    /// Black until its first frame arrives.
    pub fn video(&mut self, slot: VideoSlot, uploads: &Uploads) -> TextureId {
        if let Some(&id) = self.videos.get(&slot) {
            return id;
        }
        let (id, _) = self.reserve(&format!("*video{}", slot.0));
        let black = Picture::from_fn(SIDE, SIDE, |_, _| [0, 0, 0, 255]);
        uploads.set_texture(id, "*video", texture_data(vec![black], true));
        self.videos.insert(slot, id);
        id
    }
}
