//! From a frame's calls to its draw list.

use super::emit::Emitter;
use super::eye::Eye;
use super::frame::{FrameCalls, FrameSetup, SceneCall};
use super::painter::{Painter, Plan};
use super::{Inputs, debug, emit, flares, gather, modern, overlay, panini, portal, stereo, targets};
use crate::content::Content;
use crate::material::programs::Utility;
use crate::world::World;
use glam::Vec4;
use std::sync::{Arc, Weak};
use vkarena_vulkan::draw_list::{Command, Section, Target};

/// One unit of `r_offsetunits` is a step of a 24-bit depth buffer: about this many steps of a float one, mid-range.
const FLOAT_STEPS_PER_UNIT: f32 = 32.0;

/// Memory that is kept from frame to frame.
#[derive(Default)]
pub struct Planner {
    /// The map that `gathered` and `flares` know.
    world: Weak<World>,
    /// For the player's eye, and for the one behind a mirror or portal.
    gathered: [gather::Gathered; 2],
    scratch: emit::Scratch,
    flares: flares::Flares,
    modern: modern::Modern,
}

/// What one eye's picture is made from, besides the calls.
struct Sources<'a> {
    setup: &'a FrameSetup,
    content: &'a Content,
    visible_probes: &'a [u32],
    leftwards: f32,
}

impl Planner {
    /// Replaces `plan`. It leaves out the draws that have no pipeline yet, and lists what they lack.
    pub fn plan(
        &mut self,
        calls: &FrameCalls,
        setup: &FrameSetup,
        content: &Content,
        visible_probes: &[u32],
        plan: &mut Plan,
    ) {
        let FrameSetup { settings, targets, .. } = setup;
        plan.clear();
        if setup.generation != content.generation {
            return;
        }
        if let Some(world) = content.world.as_ref().filter(|world| Arc::as_ptr(world) != self.world.as_ptr()) {
            self.world = Arc::downgrade(world);
            self.gathered = [(); 2].map(|()| gather::Gathered::for_world(world));
            self.modern = Default::default();
            self.flares = Default::default();
        }
        // Depth is reversed, so the signs are too.
        plan.list.depth_bias = [-settings.offset_factor, -settings.offset_units * FLOAT_STEPS_PER_UNIT];
        let leftwards = if targets.is_stereo { stereo::half_separation(settings) } else { 0.0 };
        if targets.is_stereo {
            let right = FrameSetup { targets: targets.for_right_eye(), ..*setup };
            let sources = Sources { setup: &right, content, visible_probes, leftwards: -leftwards };
            self.picture(calls, &sources, &mut Painter::new(plan, content, &right.targets));
        }
        let mut painter = Painter::new(plan, content, targets);
        self.picture(calls, &Sources { setup, content, visible_probes, leftwards }, &mut painter);
        targets::finish(settings, &mut painter);
        calls.ui.draw(&mut painter);
    }

    fn picture(&mut self, calls: &FrameCalls, sources: &Sources, painter: &mut Painter) {
        let Sources { setup, content, .. } = *sources;
        let mut drawn_quads = 0;
        for call in calls.scenes() {
            overlay::draw(&calls.quads[drawn_quads..call.quads_before], setup, painter);
            drawn_quads = call.quads_before;
            self.scene(call, sources, painter);
        }
        overlay::draw(&calls.quads[drawn_quads..], setup, painter);
        if setup.settings.show_images > 0 {
            debug::draw_images(&content.materials.textures, &setup.settings, painter);
        }
        painter.push(Command::Mark(Section::Overlay));
    }

    fn scene(&mut self, call: &SceneCall, sources: &Sources, painter: &mut Painter) {
        let Sources { setup, content, visible_probes, leftwards } = *sources;
        let FrameSetup { settings, targets, .. } = setup;
        let view = &call.view;
        let has_own_target = view.with_world && targets.world != targets.overlay;
        let is_bent = view.with_world && targets.has_panini;
        let target = match (view.with_world, is_bent) {
            (true, true) => Target::Perspective,
            (true, false) => targets.world,
            (false, _) => targets.overlay,
        };
        let inputs = Inputs {
            scene: &call.scene,
            view,
            projection: call.projection,
            rect: targets.rect_in(target, view.rect),
            world: if view.with_world { content.world.as_deref() } else { None },
            loaded_world: content.world.as_deref(),
            models: &content.models,
            skins: &content.skins,
            problems: &content.problems,
            settings,
            specials: content.specials,
            sun: content.materials.sun,
            visible_probes,
            device_is_slow: setup.device_is_slow,
            leftwards,
            is_bent,
            // There is one buffer, so it goes to a frame's first view of the world.
            has_geometry: targets.has_geometry
                && view.with_world
                && painter.plan.list.passes[Target::Geometry as usize].spec.is_none(),
        };
        painter.in_world = view.with_world;
        painter.target = target;
        self.eyes(&inputs, painter);
        if is_bent {
            self.bend_and_add_weapon(&inputs, painter);
        }
        painter.in_world = false;
        painter.target = targets.overlay;
        if has_own_target {
            targets::compose(view.rect, settings, painter);
        }
    }

    fn bend_and_add_weapon(&mut self, perspective: &Inputs, painter: &mut Painter) {
        painter.target = painter.targets.world;
        let inputs = Inputs { rect: painter.targets.rect_in(painter.target, perspective.view.rect), ..*perspective };
        panini::bend(perspective.rect, inputs.rect, inputs.projection.fov, inputs.settings, painter);
        let eye = Eye::new(&inputs);
        begin(&inputs, &eye, painter, false);
        emit::weapon(Emitter::new(&inputs, &eye, &self.gathered[0], &mut self.scratch, painter));
    }

    fn eyes(&mut self, inputs: &Inputs, painter: &mut Painter) {
        let (eye, [main, beyond]) = (Eye::new(inputs), &mut self.gathered);
        main.gather(inputs, &eye, painter.materials);
        if inputs.has_geometry {
            self.modern.prepare(inputs, &eye, main, &mut self.scratch, painter);
        }
        if let Some(beyond_eye) = portal::eye_beyond(inputs, &eye, main, painter.materials) {
            beyond.gather(inputs, &beyond_eye, painter.materials);
            begin(inputs, &beyond_eye, painter, true);
            emit::all(Emitter::new(inputs, &beyond_eye, beyond, &mut self.scratch, painter), None);
            if inputs.settings.portal_only {
                return;
            }
            begin(inputs, &eye, painter, false);
        } else {
            begin(inputs, &eye, painter, true);
        }
        let shade = inputs.has_geometry.then_some(modern::apply_shade as fn(&mut Painter));
        emit::all(Emitter::new(inputs, &eye, main, &mut self.scratch, painter), shade);
        self.flares.draw(inputs, &eye, &main.flares, painter);
    }
}

/// Sets the viewport and clears what earlier drawing left in it.
fn begin(inputs: &Inputs, eye: &Eye, painter: &mut Painter, may_clear_colour: bool) {
    painter.push(Command::Viewport { viewport: inputs.rect, scissor: eye.scissor });
    let style = &painter.targets.style;
    let brightness_bits = if painter.in_world { style.world_brightness_bits } else { style.brightness_bits };
    let background = if inputs.view.hyperspace && !inputs.settings.teleporter_flash {
        Some(0.0)
    } else if inputs.view.hyperspace {
        Some((inputs.view.time_ms & 255) as f32 / 255.0 * f32::from(1u8 << brightness_bits))
    } else {
        (inputs.settings.fast_sky != 0 && inputs.world.is_some()).then_some(0.0)
    };
    // A clear is a draw like any other, so the device need not stop for it.
    match background.filter(|_| may_clear_colour) {
        Some(grey) => painter.cover(Utility::ClearAll, &[], Vec4::splat(grey).with_w(1.0), 0.0),
        None if painter.depth_is_used() => painter.cover(Utility::ClearDepth, &[], Vec4::ZERO, 0.0),
        None => {}
    }
}
