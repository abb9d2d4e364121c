//! Drawing one eye's sorted items, phase by phase, each in the way that its kind needs.

use super::emit::Emitter;
use super::encoder::Encoder;
use super::item::{Key, Part, Phase};
use super::{debug, shadows, sky};
use vkarena_vulkan::draw_list::Command;

/// `after_solids` draws before the dynamic lights and what blends.
pub fn draw_all(mut emitter: Emitter, after_solids: Option<fn(&mut Encoder)>) {
    let Emitter { inputs, gathered, .. } = emitter;
    emitter.encoder.plan.surfaces += gathered.part_count;
    let solid_count = gathered.order.partition_point(|key| key.phase() < Phase::Lights);
    let (solids, others) = gathered.order.split_at(solid_count);
    let mut saw_sky = draw_sections(&mut emitter, solids);
    if let Some(draw) = after_solids {
        draw(emitter.encoder);
    }
    saw_sky |= draw_sections(&mut emitter, others);
    if saw_sky {
        sky::draw_sun(&mut emitter);
    }
    shadows::shade(&mut emitter);
    if inputs.settings.show_triangles || inputs.settings.show_normals {
        emitter.for_each_run(&gathered.order, debug::draw_lines);
    }
}

/// What was held back from [`draw_all`], so that the Panini projection would not bend it.
pub fn draw_weapon(mut emitter: Emitter) {
    let gathered = emitter.gathered;
    draw_sections(&mut emitter, &gathered.weapon_order);
}

/// Draws items, with a timestamp after each section. Returns whether any was sky.
fn draw_sections(emitter: &mut Emitter, keys: &[Key]) -> bool {
    let mut saw_sky = false;
    for section in keys.chunk_by(|a, b| a.phase().section() == b.phase().section()) {
        emitter.for_each_run(section, |emitter, run| {
            let item = emitter.item(run[0]);
            if emitter.encoder.materials[item.material].is_sky() {
                saw_sky = true;
                sky::draw(emitter, run);
            } else if let Part::ShadowVolume { .. } = item.part {
                shadows::count_volume(emitter, item);
            } else {
                emitter.draw_run(run);
            }
        });
        if emitter.inputs.world.is_some() {
            emitter.encoder.push(Command::Timestamp(section[0].phase().section()));
        }
    }
    saw_sky
}
