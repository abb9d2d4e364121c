//! What the host's thread and the drawing thread share, and planning a frame on either.

use super::statistics::Statistics;
use crate::content::Content;
use crate::view::encoder::{Missing, Plan};
use crate::view::frame::{FrameCalls, FrameSetup};
use crate::view::planner::Planner;
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::Instant;
use vkarena_vulkan::Feedback;
use vkarena_vulkan::draw_list::DrawList;

pub struct Shared {
    content: RwLock<Content>,
    /// Taken before `content`.
    planner: Mutex<Planner>,
    /// The planner's part of them.
    statistics: Mutex<Statistics>,
}

impl Shared {
    pub fn new(content: Content) -> Self {
        Self { content: RwLock::new(content), planner: Mutex::default(), statistics: Mutex::default() }
    }

    pub fn content(&self) -> RwLockReadGuard<'_, Content> {
        self.content.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the frame that is being planned. Nothing may wait for the drawing thread while it holds this.
    pub fn content_mut(&self) -> RwLockWriteGuard<'_, Content> {
        self.content.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn statistics(&self) -> Statistics {
        *self.statistics.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn plan(&self, calls: &FrameCalls, setup: &FrameSetup, visible_probes: &[u32], plan: &mut Plan) {
        let started = Instant::now();
        let mut planner = self.planner.lock().unwrap_or_else(PoisonError::into_inner);
        planner.plan(calls, setup, &self.content(), visible_probes, plan);
        if !plan.missing.is_empty() {
            self.make_late(&plan.missing, setup);
            planner.plan(calls, setup, &self.content(), visible_probes, plan);
        }
        let mut statistics = Statistics {
            surfaces: plan.surfaces,
            plan_ms: started.elapsed().as_secs_f32() * 1e3,
            ..Statistics::default()
        };
        for draw in plan.list.draws() {
            statistics.draws += 1;
            statistics.triangles += draw.indices.len() / 3 * draw.instances as usize;
        }
        *self.statistics.lock().unwrap_or_else(PoisonError::into_inner) = statistics;
    }

    /// Makes what loading did not foresee.
    fn make_late(&self, missing: &[Missing], setup: &FrameSetup) {
        let Content { generation, programs, materials, .. } = &mut *self.content_mut();
        if *generation != setup.generation {
            return;
        }
        programs.in_frame = true;
        for missing in missing {
            match *missing {
                Missing::Passes(id, usage) => programs.prepare(&mut materials[id], usage),
                Missing::Utility(utility, attachments) => programs.prepare_utility(utility, attachments),
            }
        }
        programs.in_frame = false;
    }
}

/// One of the frames that go round between the threads.
#[derive(Default)]
pub struct Frame {
    pub calls: FrameCalls,
    pub plan: Plan,
    /// How many calls there were, if the host has had them planned before the frame's end.
    pub planned_calls: Option<usize>,
    /// Set until the drawing thread has planned it.
    pub unplanned: Option<(Arc<Shared>, FrameSetup)>,
}

impl vkarena_vulkan::Frame for Frame {
    fn plan(&mut self, feedback: &Feedback) {
        if let Some((shared, setup)) = self.unplanned.take() {
            shared.plan(&self.calls, &setup, &feedback.visible_probes, &mut self.plan);
        }
    }

    fn list(&self) -> &DrawList {
        &self.plan.list
    }
}
