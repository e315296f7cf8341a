//! Finding jobs by a part of their name, or by the part that they make, without reading them all.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Job, JobId, Shop, Topic};

/// Keys are in lower case, and each has its jobs in the shop's order.
#[derive(Clone, Default)]
pub(super) struct JobIndex {
    by_word_of_name: HashMap<String, Vec<JobId>>,
    by_part_made: HashMap<String, Vec<JobId>>,
}

impl JobIndex {
    fn insert(&mut self, id: JobId, job: &Job) {
        for word in words_of(&job.name.to_lowercase()) {
            push_once(self.by_word_of_name.entry(word).or_default(), id);
        }
        for (header, text) in job.details.iter() {
            if Topic::of(header) == Topic::Part {
                push_once(self.by_part_made.entry(text.to_lowercase()).or_default(), id);
            }
        }
    }
}

fn push_once(jobs: &mut Vec<JobId>, job: JobId) {
    if jobs.last() != Some(&job) {
        jobs.push(job);
    }
}

/// Runs of letters, runs of digits, and each other character alone.
fn words_of(text: &str) -> Vec<String> {
    let are_joined = |a: &char, b: &char| {
        a.is_numeric() && b.is_numeric() || a.is_alphabetic() && b.is_alphabetic()
    };
    let characters: Vec<_> = text.chars().collect();
    characters.chunk_by(are_joined).map(String::from_iter).collect()
}

impl Shop {
    /// The jobs that make this part, by their details.
    pub fn orders_of(&self, part: &str) -> Vec<JobId> {
        self.job_index().by_part_made.get(&part.to_lowercase()).cloned().unwrap_or_default()
    }

    /// The jobs whose names hold the text, with no number or word cut in two: `7` is not in
    /// `WO-17`.
    pub(super) fn jobs_with_part(&self, text: &str) -> Vec<JobId> {
        if !text.contains(char::is_alphanumeric) {
            return Vec::new();
        }
        let wanted = words_of(&text.to_lowercase());
        let index = &self.job_index().by_word_of_name;
        let jobs_with = |word| index.get(word).map_or(&[][..], Vec::as_slice);
        let fewest = wanted.iter().map(jobs_with).min_by_key(|jobs| jobs.len()).unwrap_or_default();
        let holds_it = |&job: &JobId| {
            let name = words_of(&self.job(job).name.to_lowercase());
            name.windows(wanted.len()).any(|words| words == wanted)
        };
        fewest.iter().copied().filter(holds_it).collect()
    }

    /// For a job that has just been added.
    pub(super) fn index_job(&mut self, job: JobId) {
        if let (_, Some(index)) = Arc::make_mut(&mut self.job_index).parts_mut() {
            index.insert(job, &self.jobs[job]);
        }
    }

    fn job_index(&self) -> &JobIndex {
        self.job_index.index(|()| {
            let mut index = JobIndex::default();
            self.jobs.iter_enumerated().for_each(|(id, job)| index.insert(id, job));
            index
        })
    }
}
