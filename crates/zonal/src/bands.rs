//! Work on a grid, shared among threads as bands of rows.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::{Progress, Result};

/// `0..count` cut into bands of `height` rows.
pub(crate) fn bands(count: i32, height: i32) -> Vec<Range<i32>> {
    (0..count).step_by(height as usize).map(|top| top..(top + height).min(count)).collect()
}

/// Maps tasks in parallel and returns the results in order. Each thread calls `open` once, since
/// GDAL handles are slow to open and cannot be shared. Of several errors, the first task's is given.
pub(crate) fn map_with_handles<Task: Sync, Handles, Done: Send>(
    tasks: &[Task],
    open: impl Fn() -> Result<Handles> + Sync,
    work: impl Fn(&Handles, &Task) -> Result<Done> + Sync,
    progress: Progress,
) -> Result<Vec<Done>> {
    let next = AtomicUsize::new(0);
    let finished = Mutex::new(Vec::with_capacity(tasks.len()));
    (0..rayon::current_num_threads().min(tasks.len())).into_par_iter().with_max_len(1).try_for_each(|_| {
        let handles = open()?;
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(task) = tasks.get(index) else { return Ok(()) };
            let done = work(&handles, task);
            if done.is_err() {
                next.store(tasks.len(), Ordering::Relaxed);
            }
            let mut finished = finished.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            finished.push((index, done));
            progress(finished.len() as u64, tasks.len() as u64);
        }
    })?;
    let mut finished = finished.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
    finished.sort_by_key(|(index, _)| *index);
    finished.into_iter().map(|(_, done)| done).collect()
}
