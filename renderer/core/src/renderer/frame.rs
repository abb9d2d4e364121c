//! Drawing a frame.

use super::Renderer;
use crate::draw_list::{Command, Section, Target};
use crate::view::overlay::{Overlay, Quad};
use crate::view::painter::Painter;
use crate::view::{Inputs, targets};
use crate::{Host, MaterialId, Result, Scene, Settings, VideoSlot, View};
use glam::Vec2;
use std::time::Instant;
use vkarena_formats::picture::Picture;
use vkarena_space::{HudLayout, Rect};

/// One unit of `r_offsetunits` is a step of a 24-bit depth buffer: about this many steps of a float one, mid-range.
const FLOAT_STEPS_PER_UNIT: f32 = 32.0;
/// A view may be this many pixels large and this far off the screen.
const VIEW_REACH: u32 = 1 << 16;

/// Counts and times of the last frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Surfaces, meshes and sprites that were in view.
    pub surfaces: usize,
    /// Draw calls.
    pub draws: usize,
    /// Triangles in them.
    pub triangles: usize,
    /// On the host's thread: culling, sorting and listing scenes.
    pub plan_ms: f32,
    /// On the drawing thread: recording and submitting.
    pub record_ms: f32,
    /// On the device, one frame earlier: opaque, sky, lights, blended and 2D.
    pub device_ms: [f32; 5],
    /// Since the start: pipelines that were first needed in mid-frame, and held it up.
    pub late_pipelines: usize,
    /// Since the start: what the validation layer has reported.
    pub validation_messages: usize,
}

impl std::fmt::Display for Statistics {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { surfaces, draws, triangles, plan_ms, record_ms, .. } = self;
        write!(
            out,
            "{surfaces} surfs {draws} draws {triangles} tris | cpu ms: plan {plan_ms:.2} record {record_ms:.2} | gpu ms:"
        )?;
        Section::NAMES.iter().zip(self.device_ms).try_for_each(|(name, ms)| write!(out, " {name} {ms:.2}"))
    }
}

impl Renderer {
    fn paint<T>(&mut self, work: impl FnOnce(&mut Overlay, &Settings, &mut Painter) -> T) -> T {
        let Self { frame, content, programs, gpu, targets, overlay, settings, .. } = self;
        programs.in_frame = true;
        let materials = &mut content.materials;
        let result = work(
            overlay,
            settings,
            &mut Painter { frame, materials, programs, gpu, targets, target: targets.overlay, in_world: false },
        );
        programs.in_frame = false;
        result
    }

    pub(super) fn discard_frame(&mut self) {
        self.frame.list.clear();
        self.frame.videos.clear();
        (self.frame.depth_used, self.frame.surfaces, self.overlay) = Default::default();
        self.lens.forget_view();
    }

    /// Whether [`Self::begin_frame`] will use its host, which it does only after a change of settings or size.
    pub fn has_changes(&self) -> bool {
        self.next != (self.settings, self.targets.size)
    }

    /// Starts a frame. `time_ms` is the clock of animated 2D materials.
    pub fn begin_frame(&mut self, host: &mut dyn Host, time_ms: i32) {
        if self.apply_next() {
            self.load_for_settings(host);
        }
        self.overlay.time_ms = time_ms;
    }

    fn screen(&self) -> Vec2 {
        self.targets.size.map(|side| side as f32).into()
    }

    fn hud_layout(&self) -> HudLayout {
        self.hud.layout(self.screen(), self.settings.hud_aspect.0)
    }

    /// Says that the rest of this frame is the game's menu, which `r_hudAspect` judges apart from its HUD.
    pub fn begin_menu(&mut self) {
        self.hud.begin_menu();
    }

    /// Draws a rectangle of a material that the game has laid out for the whole screen, so `r_hudAspect` applies.
    pub fn draw_hud_quad(&mut self, quad: &Quad, material: MaterialId) {
        if self.settings.hud_aspect.0 > 0.0 {
            self.hud.observe(quad.position.x, quad.size, self.screen());
        }
        let (x, width) = self.hud_layout().place(quad.position.x, quad.size.x);
        self.draw_quad(&Quad { position: quad.position.with_x(x), size: quad.size.with_x(width), ..*quad }, material);
    }

    /// Draws a rectangle of a material exactly where it says.
    pub fn draw_quad(&mut self, quad: &Quad, material: MaterialId) {
        let material = self.content.materials.resolve(material);
        self.paint(|overlay, settings, painter| overlay.add(quad, material, settings, painter));
    }

    /// Draws a scene over what the frame has so far. A view of the world needs a loaded map.
    pub fn draw_scene(&mut self, scene: &Scene, view: &View) {
        let started = Instant::now();
        let mut rect = view.rect;
        let is_sane =
            [rect.x.unsigned_abs(), rect.y.unsigned_abs(), rect.width, rect.height].iter().all(|&n| n <= VIEW_REACH);
        if self.settings.no_refresh || !is_sane || rect.is_empty() || !view.camera.is_finite() {
            return;
        }
        if !view.with_world {
            let (x, width) = self.hud_layout().place(rect.x as f32, rect.width as f32);
            rect = Rect { x: x.round() as i32, width: width.round().max(1.0) as u32, ..rect };
        }
        self.paint(|overlay, settings, painter| overlay.flush(settings, painter));
        self.overlay.is_current = false;

        let Self { frame, content, programs, gpu, targets, settings, .. } = self;
        let has_own_target = view.with_world && targets.world != targets.overlay;
        let inputs = Inputs {
            scene,
            view,
            projection: self.lens.projection(view, settings),
            rect: if has_own_target { targets.in_world_target(rect) } else { rect },
            world: content.world.as_ref().filter(|_| view.with_world),
            loaded_world: content.world.as_ref(),
            models: &content.models,
            skins: &content.skins,
            problems: &content.problems,
            settings,
            specials: content.specials,
            sun: content.materials.sun,
            visible_probes: &self.feedback.visible_probes,
        };
        programs.in_frame = true;
        let (materials, target) =
            (&mut content.materials, if view.with_world { targets.world } else { targets.overlay });
        let mut painter = Painter { frame, materials, programs, gpu, targets, target, in_world: view.with_world };
        self.planner.draw(&inputs, &mut painter);
        if has_own_target {
            painter.target = targets.overlay;
            targets::compose(rect, settings, &mut painter);
        }
        programs.in_frame = false;
        self.planning += started.elapsed();
    }

    /// The videos that this frame shows so far. The host advances these, and uploads their pictures.
    pub fn videos_in_frame(&mut self) -> &[VideoSlot] {
        self.paint(|overlay, settings, painter| overlay.flush(settings, painter));
        &self.frame.videos
    }

    /// Hands the frame to the device. This returns once the frame before it has been drawn.
    ///
    /// After an error the renderer draws nothing more, and the host makes a new one.
    pub fn end_frame(&mut self) -> Result<()> {
        self.paint(|overlay, settings, painter| {
            overlay.flush(settings, painter);
            painter.push(Command::Mark(Section::Overlay));
            targets::finish(settings, painter);
        });
        let (list, settings) = (&mut self.frame.list, &self.settings);
        list.window_size = self.window.as_ref().and_then(|window| window.drawable_size()).unwrap_or(self.targets.size);
        // Depth is reversed, so the signs are too.
        list.depth_bias = [-settings.offset_factor, -settings.offset_units * FLOAT_STEPS_PER_UNIT];
        list.low_latency = settings.low_latency;
        debug_assert!(list.passes[Target::Screen as usize].spec.is_some());
        let (draws, indices) =
            list.draws().fold((0, 0), |(draws, indices), draw| (draws + 1, indices + draw.indices.len()));
        let outcome = self.gpu.submit(list, &mut self.feedback);
        self.statistics = Statistics {
            surfaces: std::mem::take(&mut self.frame.surfaces),
            draws,
            triangles: indices / 3,
            plan_ms: std::mem::take(&mut self.planning).as_secs_f32() * 1e3,
            record_ms: self.feedback.record_ms,
            device_ms: self.feedback.section_ms,
            late_pipelines: self.programs.made_in_frames,
            validation_messages: 0,
        };
        self.frame.videos.clear();
        self.hud.end_frame();
        (self.frame.depth_used, self.overlay.is_current) = Default::default();
        if settings.speeds != 0 {
            log::info!("{}", self.statistics);
        }
        outcome
    }

    /// Counts and times of the last frame.
    pub fn statistics(&self) -> Statistics {
        Statistics { validation_messages: self.gpu.validation_messages(), ..self.statistics }
    }

    /// The last frame as the screen shows it, gamma included.
    pub fn capture(&mut self) -> Result<Picture> {
        self.gpu.capture()
    }
}
