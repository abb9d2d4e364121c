//! What a map's entities put in the picture: spawn points, doors and platforms, items, mirrors and portals.

use crate::camera::Camera;
use crate::{items, spawns};
use vkarena_core::formats::entities::{self, Entity as Fields};
use vkarena_core::glam::Vec3;
use vkarena_core::space::{Angles, Axes, Pose, perpendicular};
use vkarena_core::{Entity, EntityKind, ModelId, Scene};

/// Degrees a second, as in the game.
const ITEM_SPIN: f32 = 360.0 / 2.048;

/// A model that a map asks for.
pub struct Prop {
    pub model_name: String,
    pub model: Option<ModelId>,
    /// False for an item, whose model the game chooses.
    pub is_named_by_map: bool,
    origin: Vec3,
    angles: Angles,
    scale: f32,
    spin: Angles,
}

#[derive(Default)]
pub struct Level {
    pub spawns: Vec<Camera>,
    /// Of every entity that has one.
    pub origins: Vec<Vec3>,
    pub props: Vec<Prop>,
    portals: Vec<Entity>,
}

pub fn origin(fields: &Fields) -> Vec3 {
    fields.vector("origin").unwrap_or_default()
}

pub fn angles(fields: &Fields) -> Angles {
    let [pitch, yaw, roll] =
        fields.vector("angles").unwrap_or(Vec3::Y * fields.number("angle").unwrap_or(0.0)).to_array();
    Angles { pitch, yaw, roll }
}

fn has_flag(fields: &Fields, flag: u32) -> bool {
    fields.number("spawnflags").unwrap_or(0.0) as u32 & flag != 0
}

fn rotation(fields: &Fields) -> Angles {
    let (speed, still) = (fields.number("speed").unwrap_or(100.0), Angles::default());
    match (has_flag(fields, 4), has_flag(fields, 8)) {
        (true, _) => Angles { roll: speed, ..still },
        (_, true) => Angles { pitch: speed, ..still },
        _ => Angles { yaw: speed, ..still },
    }
}

/// A surface with no target is a mirror.
fn portal(fields: &Fields, all: &[Fields]) -> Entity {
    let target = |fields: &Fields| {
        all.iter().find(|other| fields.get("target").is_some_and(|name| other.get("targetname") == Some(name)))
    };
    let mut portal = Entity::default();
    (portal.kind, portal.pose.origin, portal.end) = (EntityKind::PortalSurface, origin(fields), origin(fields));
    if let Some(camera) = target(fields) {
        let aimed = target(camera).and_then(|aim| (origin(aim) - origin(camera)).try_normalize());
        let forward = aimed.unwrap_or(Axes::from(angles(camera)).forward);
        let left = -perpendicular(forward);
        (portal.end, portal.pose.axes) = (origin(camera), Axes { forward, left, up: forward.cross(left) });
        portal.variant = camera.number("roll").unwrap_or(0.0) as i32;
    }
    portal
}

impl Prop {
    pub fn pose(&self, seconds: f32) -> Pose {
        let turned = |start: f32, speed: f32| start + speed * seconds % 360.0;
        let axes = Axes::from(Angles {
            pitch: turned(self.angles.pitch, self.spin.pitch),
            yaw: turned(self.angles.yaw, self.spin.yaw),
            roll: turned(self.angles.roll, self.spin.roll),
        });
        let [forward, left, up] = [axes.forward, axes.left, axes.up].map(|axis| axis * self.scale);
        Pose { origin: self.origin, axes: Axes { forward, left, up } }
    }
}

impl Level {
    pub fn new(entity_list: &str) -> Self {
        let all = entities::parse(entity_list);
        let origins = all.iter().filter_map(|fields| fields.vector("origin")).collect();
        let mut level = Self { spawns: spawns::find(&all), origins, ..Self::default() };
        for fields in &all {
            let class = fields.get("classname").unwrap_or_default().to_ascii_lowercase();
            let (names, spin) = match class.as_str() {
                "misc_portal_surface" => {
                    level.portals.push(portal(fields, &all));
                    continue;
                }
                // Nexuiz's models, which the map compiler leaves to the game.
                "misc_gamemodel" => {
                    level.props.extend(fields.get("model").map(|name| Prop {
                        model_name: name.to_owned(),
                        model: None,
                        is_named_by_map: true,
                        origin: origin(fields),
                        angles: angles(fields),
                        scale: fields.number("modelscale").filter(|&scale| scale > 0.0).unwrap_or(1.0),
                        spin: Angles::default(),
                    }));
                    continue;
                }
                class if class.starts_with("func_") => {
                    let names =
                        ["model", "model2"].iter().filter_map(|key| fields.get(key)).map(str::to_owned).collect();
                    (names, if class == "func_rotating" { rotation(fields) } else { Angles::default() })
                }
                class => (items::models(class), Angles { yaw: ITEM_SPIN, ..Angles::default() }),
            };
            level.props.extend(names.into_iter().map(|model_name| Prop {
                model_name,
                model: None,
                is_named_by_map: class.starts_with("func_"),
                origin: origin(fields),
                angles: Angles::default(),
                scale: 1.0,
                spin,
            }));
        }
        level
    }

    pub fn fill(&self, scene: &mut Scene, seconds: f32) {
        scene.clear();
        for (prop, model) in self.props.iter().filter_map(|prop| Some((prop, prop.model?))) {
            let mut entity = Entity::default();
            (entity.model, entity.pose) = (model, prop.pose(seconds));
            scene.add_entity(entity);
        }
        self.portals.iter().for_each(|&portal| scene.add_entity(portal));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_game_model_is_turned_and_scaled() {
        let level = Level::new(r#"{ "classname" "misc_gamemodel" "model" "a.md3" "angle" "90" "modelscale" "2" }"#);
        assert_eq!(level.props[0].model_name, "a.md3");
        assert!(level.props[0].pose(5.0).axes.forward.abs_diff_eq(Vec3::Y * 2.0, 1e-5));
    }
}
