//! The light on a model: the grid's, plus the dynamic lights', as one ambient and one directed colour.

use super::Inputs;
use crate::scene::{Entity, EntityFlags, Light, Lighting};
use glam::Vec3;

/// The light where there is no grid.
const EVEN: f32 = 150.0;
/// Added everywhere, so that no player is invisible in the dark.
const LEAST: f32 = 32.0;
/// A dynamic light's strength at its radius, and the distance within which it grows no stronger.
const AT_RADIUS: f32 = 16.0;
const NEAREST: f32 = 16.0;

pub fn on_entity(entity: &Entity, inputs: &Inputs, lights: &[Light]) -> Lighting {
    let white = inputs.settings.white();
    let point =
        if entity.flags.contains(EntityFlags::LIGHTING_ORIGIN) { entity.lighting_origin } else { entity.pose.origin };
    let baked = inputs.world.and_then(|world| world.light_at(point, inputs.settings));
    let Lighting { ambient, mut directed, direction } = baked.unwrap_or(Lighting {
        ambient: Vec3::splat(EVEN * white),
        directed: Vec3::splat(EVEN * white),
        direction: inputs.sun,
    });
    let mut direction = direction * directed.length();
    for light in lights {
        let towards = light.nearest_to(point) - point;
        let strength = AT_RADIUS * (light.radius / towards.length().max(NEAREST)).powi(2);
        directed += light.colour * strength;
        direction += towards.normalize_or_zero() * strength;
    }
    let ambient = (ambient + LEAST * white).min(Vec3::splat((255.0 * white).floor()));
    Lighting { ambient, directed, direction: direction.normalize_or_zero() }
}
