//! Loading the images of a script's stages.

use super::Loader;
use super::textures::{ImageOptions, Textures};
use crate::material::define::{Lit, keep_one_layer, tint_pair_once};
use crate::material::{Layer, Material, Role};
use vkarena_formats::script::{Script, StageImage};

/// A stage whose image is missing ends the material, which is then marked as broken.
pub fn load(name: &str, mut script: Script, lit: Lit, textures: &mut Textures, loader: &mut Loader) -> Material {
    let (mut layers, mut videos, mut broken) = (Vec::new(), Vec::new(), false);
    for stage in std::mem::take(&mut script.stages) {
        let frames = match &stage.image {
            _ if stage.detail && !loader.settings.detail_textures => continue,
            StageImage::White => Vec::new(),
            StageImage::Lightmap => {
                if let Lit::Lightmap(lightmap) = lit {
                    vec![lightmap]
                } else {
                    Vec::new()
                }
            }
            StageImage::Video(video) => {
                let Some(slot) = loader.host.open_video(video) else {
                    loader.problem(&script.file, Some(stage.line), format!("the video {video} cannot be played"));
                    break;
                };
                videos.push(slot);
                vec![textures.video(slot, loader.uploads)]
            }
            StageImage::Files { names, clamp, .. } => {
                let options = ImageOptions { mipmaps: !script.no_mipmaps, picmip: !script.no_picmip, clamp: *clamp };
                let frames: Vec<_> = names.iter().map_while(|name| textures.find(name, options, loader)).collect();
                if let Some(missing) = names.get(frames.len()) {
                    loader.problem(&script.file, Some(stage.line), format!("the image {missing} of {name} is missing"));
                    broken = true;
                    continue;
                }
                frames
            }
        };
        if !broken {
            layers.push(Layer { stage, textures: frames, role: Role::Stage });
        }
    }
    broken |= layers.is_empty() && script.sky.is_none() && !script.is_fog;
    let mut material = Material { videos, broken, ..Material::new(name, script, layers) };
    if loader.settings.vertex_light && lit != Lit::Unlit && material.layers.len() > 1 {
        keep_one_layer(&mut material, lit);
    }
    tint_pair_once(&mut material.layers);
    material
}
