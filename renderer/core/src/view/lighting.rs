//! The light on a model, for `rgbGen lightingDiffuse`: the light grid's plus the dynamic lights'.

use super::Inputs;
use crate::scene::{Entity, EntityFlags, Light, Lighting};
use glam::Vec3;

/// The light where there is no grid.
const DEFAULT_LIGHT: f32 = 150.0;
/// Added everywhere, so that no player is invisible in the dark.
const MIN_AMBIENT: f32 = 32.0;
/// A dynamic light's strength at its radius, and the distance within which it grows no stronger.
const DLIGHT_AT_RADIUS: f32 = 16.0;
const DLIGHT_MIN_DISTANCE: f32 = 16.0;

pub fn on_entity(entity: &Entity, inputs: &Inputs, lights: &[Light]) -> Lighting {
    let white = inputs.settings.white();
    let point =
        if entity.flags.contains(EntityFlags::LIGHTING_ORIGIN) { entity.lighting_origin } else { entity.pose.origin };
    let baked = inputs.world.and_then(|world| world.light_at(point, inputs.settings));
    let Lighting { ambient, mut directed, direction } = baked.unwrap_or(Lighting {
        ambient: Vec3::splat(DEFAULT_LIGHT * white),
        directed: Vec3::splat(DEFAULT_LIGHT * white),
        direction: inputs.sun,
    });
    let mut direction = direction * directed.length();
    for light in lights {
        let towards = light.nearest_to(point) - point;
        let strength = DLIGHT_AT_RADIUS * (light.radius / towards.length().max(DLIGHT_MIN_DISTANCE)).powi(2);
        directed += light.colour * strength;
        direction += towards.normalize_or_zero() * strength;
    }
    let ambient = (ambient + MIN_AMBIENT * white).min(Vec3::splat((255.0 * white).floor()));
    Lighting { ambient, directed, direction: direction.normalize_or_zero() }
}
