//! What the host's thread, the workers and the drawing thread share, and the drawing thread's loop.

use crate::Pixels;
use crate::backend::Backend;
use crate::draw_list::{BufferId, DrawList, PipelineId, Section, TextureId, TextureSet};
use crate::pipeline::Pipeline;
use crate::{Error, Result};
use crate::{TextureData, Tuning};
use std::any::Any;
use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A frame as the host hands it over. Its list may yet have to be made.
pub trait Frame: Any + Send {
    /// Makes the list, unless it has been made. This may use [`crate::Uploads`].
    fn plan(&mut self, feedback: &Feedback);

    fn list(&self) -> &DrawList;
}

pub enum Request {
    Texture(TextureId, TextureData),
    Buffer(BufferId, Vec<u8>),
    Pipeline(PipelineId, Pipeline),
    Rehearse(PipelineId, TextureSet),
    Tune(Tuning),
    Fault(ash::vk::Result),
    Capture,
    Finish,
    Clear,
}

/// What the device reports of the last frame that it finished.
#[derive(Debug, Default)]
pub struct Feedback {
    pub section_ms: [f32; Section::NAMES.len()],
    pub record_ms: f32,
    pub visible_probes: Vec<u32>,
}

impl Feedback {
    fn copy_from(&mut self, other: &Self) {
        (self.section_ms, self.record_ms) = (other.section_ms, other.record_ms);
        self.visible_probes.clone_from(&other.visible_probes);
    }
}

#[derive(Default)]
struct Shared {
    requests: Vec<Request>,
    /// Three frames go round: the host's, this one, and the drawing thread's.
    frame: Option<Box<dyn Frame>>,
    frame_is_new: bool,
    /// Whether assets were added since the last frame, which makes the next a loading screen.
    loading: bool,
    submitted: u64,
    released: u64,
    jobs: usize,
    busy: bool,
    closed: bool,
    fault: Option<Error>,
    picture: Option<Pixels>,
    feedback: Feedback,
}

#[derive(Default)]
pub struct Mailbox {
    shared: Mutex<Shared>,
    work: Condvar,
    progress: Condvar,
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, done: impl Fn(&Shared) -> bool) -> MutexGuard<'_, Shared> {
        self.progress.wait_while(self.lock(), |shared| !done(shared)).unwrap_or_else(PoisonError::into_inner)
    }

    fn update(&self, signal: &Condvar, change: impl FnOnce(&mut Shared)) {
        change(&mut self.lock());
        signal.notify_all();
    }

    pub fn post(&self, request: Request) {
        self.update(&self.work, |shared| {
            shared.frame_is_new &= !matches!(request, Request::Clear);
            if shared.fault.is_none() {
                shared.requests.push(request);
            }
        });
    }

    pub fn expect_job(&self) {
        let mut shared = self.lock();
        shared.jobs += 1;
        shared.loading = true;
    }

    pub fn is_loading(&self) -> bool {
        self.lock().loading
    }

    pub fn end_loading(&self) {
        self.lock().loading = false;
    }

    pub fn finish_job(&self, outcome: Result<Request>) {
        match outcome {
            Ok(request) => self.post(request),
            Err(error) => self.update(&self.work, |shared| _ = shared.fault.get_or_insert(error)),
        }
        self.update(&self.progress, |shared| shared.jobs -= 1);
    }

    pub fn wait_for_workers(&self) {
        drop(self.wait_until(|shared| shared.jobs == 0));
    }

    /// Waits until no request or frame is left.
    pub fn settle(&self) -> Result<()> {
        let idle =
            |shared: &Shared| shared.jobs == 0 && shared.requests.is_empty() && !shared.frame_is_new && !shared.busy;
        self.wait_until(|shared| shared.fault.is_some() || idle(shared)).fault.clone().map_or(Ok(()), Err)
    }

    /// A frame that has not been started is replaced. A loading screen does not wait for its turn.
    pub fn submit(
        &self,
        exchange: impl FnOnce(Option<Box<dyn Frame>>) -> Box<dyn Frame>,
        feedback: &mut Feedback,
    ) -> Result<()> {
        let mut wait = true;
        self.update(&self.work, |shared| {
            shared.frame = Some(exchange(shared.frame.take()));
            wait = !mem::take(&mut shared.loading);
            shared.frame_is_new = true;
            shared.submitted += 1;
        });
        let shared = self.wait_until(|shared| !wait || shared.fault.is_some() || shared.released == shared.submitted);
        feedback.copy_from(&shared.feedback);
        shared.fault.clone().map_or(Ok(()), Err)
    }

    pub fn take_picture(&self) -> Option<Pixels> {
        self.lock().picture.take()
    }

    pub fn close(&self) {
        self.update(&self.work, |shared| shared.closed = true);
    }

    /// The drawing thread. After a fault it does nothing more, and every call of the host's reports that fault.
    pub fn serve(&self, mut backend: Backend) {
        let outcome = catch_unwind(AssertUnwindSafe(|| self.run(&mut backend)));
        if let Err(error) = outcome.unwrap_or_else(|_| Err(Error::Driver("the drawing thread panicked".into()))) {
            self.update(&self.progress, |shared| _ = shared.fault.get_or_insert(error));
        }
    }

    fn run(&self, backend: &mut Backend) -> Result<()> {
        let mut requests = Vec::new();
        let mut frame: Option<Box<dyn Frame>> = None;
        let nothing = DrawList::default();
        // The number of `frame`, until it has been drawn.
        let mut undrawn = None;
        loop {
            let waiting = |s: &mut Shared| s.requests.is_empty() && !s.frame_is_new && !s.closed && s.fault.is_none();
            let mut shared = self.work.wait_while(self.lock(), waiting).unwrap_or_else(PoisonError::into_inner);
            if shared.closed || shared.fault.is_some() {
                return Ok(());
            }
            shared.busy = true;
            mem::swap(&mut requests, &mut shared.requests);
            // A `Clear` ends the frames before it, but not one that was submitted after.
            if requests.iter().any(|request| matches!(request, Request::Clear)) {
                undrawn = None;
                frame = None;
            }
            if mem::take(&mut shared.frame_is_new) {
                mem::swap(&mut frame, &mut shared.frame);
                undrawn = Some(shared.submitted);
            }
            drop(shared);

            frame.iter_mut().for_each(|frame| frame.plan(&backend.feedback));
            let list = frame.as_ref().map_or(&nothing, |frame| frame.list());
            for request in requests.drain(..) {
                if let Some(picture) = backend.handle(request, list)? {
                    self.lock().picture = Some(picture);
                }
            }
            if let Some(number) = undrawn.take_if(|_| backend.resources.has_all_for(list)) {
                backend.draw(list, |feedback| {
                    self.update(&self.progress, |shared| {
                        shared.released = number;
                        shared.feedback.copy_from(feedback);
                    });
                })?;
            }
            backend.rehearse()?;
            self.update(&self.progress, |shared| shared.busy = false);
        }
    }
}
