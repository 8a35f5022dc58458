//! When the main loop has something to do besides input: drawing a frame, playing on, and looking at the file.
//!
//! A beat is one move of the line's clock while playing. The screen is stale while it is behind the state.
//!
//! Nothing here reads the clock or waits. The caller says what time it is.

use std::time::{Duration, Instant};

/// Work that ends within this time is waited for, so that no "working" frame flashes up.
const GRACE: Duration = Duration::from_millis(50);
/// How often the file is looked at. Polling, unlike notifications, also works on network file systems.
const FILE_CHECK: Duration = Duration::from_millis(500);
/// While playing, frames are dropped to stay below this rate, so that a slow link keeps up.
const BYTES_A_SECOND: f64 = 26_000.0;
/// Even the largest frame holds playing up for no longer than this.
const LONGEST_SENDING: Duration = Duration::from_millis(500);

pub struct Pacing {
    /// The least time between two frames.
    frame_time: Duration,
    /// Whether the screen is behind the state.
    is_stale: bool,
    next_frame: Instant,
    /// When the link will have carried the last frame. Playing does not move on before that.
    link_free: Instant,
    /// Since when another thread has been busy.
    busy_since: Option<Instant>,
    /// When the last beat was due. `None` while paused.
    last_beat: Option<Instant>,
    next_file_check: Instant,
}

impl Pacing {
    pub fn new(frames_a_second: u32, now: Instant) -> Self {
        Self {
            frame_time: Duration::from_secs(1) / frames_a_second,
            is_stale: true,
            next_frame: now,
            link_free: now,
            busy_since: None,
            last_beat: None,
            next_file_check: now + FILE_CHECK,
        }
    }

    /// When the next thing is due. `None` if only an event can give the main loop something to do.
    pub fn next_deadline(&self, beat_time: Duration, watches_a_file: bool) -> Option<Instant> {
        let mut deadlines = Vec::new();
        deadlines.extend(self.frame_deadline());
        deadlines.extend(self.beat_deadline(beat_time));
        if watches_a_file {
            deadlines.push(self.next_file_check);
        }
        deadlines.into_iter().min()
    }

    pub fn mark_stale(&mut self) {
        self.is_stale = true;
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    pub fn set_busy(&mut self, is_busy: bool, now: Instant) {
        if is_busy {
            self.busy_since.get_or_insert(now);
        } else {
            self.busy_since = None;
        }
    }

    fn frame_deadline(&self) -> Option<Instant> {
        if !self.is_stale {
            return None;
        }
        match self.busy_since {
            Some(since) => Some(self.next_frame.max(since + GRACE)),
            None => Some(self.next_frame),
        }
    }

    pub fn is_frame_due(&self, now: Instant) -> bool {
        self.frame_deadline().is_some_and(|due| now >= due)
    }

    pub fn record_frame(&mut self, bytes: usize, now: Instant) {
        let sending = Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND).min(LONGEST_SENDING);
        self.is_stale = false;
        self.next_frame = now + self.frame_time;
        self.link_free = now + self.frame_time.max(sending);
    }

    pub fn stop_beats(&mut self) {
        self.last_beat = None;
    }

    fn beat_deadline(&self, beat_time: Duration) -> Option<Instant> {
        Some((self.last_beat? + beat_time).max(self.link_free))
    }

    /// How many beats of playing have become due since the last call. The first call starts the count.
    pub fn take_beats(&mut self, beat_time: Duration, now: Instant) -> u32 {
        let last = *self.last_beat.get_or_insert(now);
        if self.beat_deadline(beat_time).is_some_and(|due| now < due) {
            return 0;
        }
        // After a stall, playing goes on from where it was last seen, and does not jump to make up for the time.
        let usual_wait = beat_time
            .max(self.frame_time)
            .max(self.link_free.saturating_duration_since(last));
        let passed = (now - last).min(usual_wait * 2);
        let beats = (passed.as_nanos() / beat_time.as_nanos()) as u32;
        let left_over = passed - beat_time * beats;
        self.last_beat = Some(now - left_over);
        beats
    }

    /// Whether it is time to look at the file. If so, the next look is set.
    pub fn take_file_check(&mut self, now: Instant) -> bool {
        if now < self.next_file_check {
            return false;
        }
        self.next_file_check = now + FILE_CHECK;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BEAT: Duration = Duration::from_millis(10);

    fn after(start: Instant, milliseconds: u64) -> Instant {
        start + Duration::from_millis(milliseconds)
    }

    #[test]
    fn beats_keep_their_rate_but_do_not_make_up_for_a_stall() {
        let start = Instant::now();
        let mut pacing = Pacing::new(50, start);
        assert_eq!(pacing.take_beats(BEAT, start), 0);
        assert_eq!(pacing.take_beats(BEAT, after(start, 25)), 2);
        assert_eq!(pacing.take_beats(BEAT, after(start, 30)), 1);
        assert_eq!(pacing.take_beats(BEAT, after(start, 60_000)), 4);
    }

    #[test]
    fn a_frame_waits_briefly_for_work_and_an_idle_screen_has_no_deadline() {
        let start = Instant::now();
        let mut pacing = Pacing::new(50, start);
        pacing.set_busy(true, start);
        assert!(!pacing.is_frame_due(after(start, 49)));
        assert!(pacing.is_frame_due(after(start, 50)));
        pacing.record_frame(100, after(start, 50));
        assert_eq!(pacing.next_deadline(BEAT, false), None);
    }
}
