//! The fifth stage: the ranges of each part, by their documents.

use anyhow::Result;

use super::findings::unite;
use super::folder::Folder;
use super::layout::Layout;
use super::plan::{PIECES, Plan, RANGES};
use super::records::{Piece, Place};
use super::sections::Portion;
use super::task::Task;
use crate::cli::repeats::spans::{Span, Spans};

pub fn run(task: Task<'_>) -> Result<()> {
    let (surveyed, parts) = (&task.plan.surveyed, task.layout.sources[task.number].len());
    let own = surveyed.own.open(task.folder, task.number)?;
    task.write(parts, |out| {
        for (shard, &run) in
            (surveyed.first_shard(task.number)..).zip(&surveyed.own.runs[task.number])
        {
            let (mut places, mut pieces) = (Vec::<Place>::new(), Vec::<Piece>::new());
            Portion::open(&*own, run, PIECES..PIECES + 1)?.read_all(&mut pieces)?;
            Portion::open(&*own, run, RANGES..RANGES + 1)?.read_all(&mut places)?;
            places.iter_mut().for_each(|place| place.shard = shard as u32);
            let mut most = (task.layout.room / 4 / size_of::<Place>()).max(2 * places.len());
            task.plan.input.visit(task.folder, shard..shard + 1, &mut |_, portion| {
                portion.read_all(&mut places)?;
                if places.len() > most {
                    unite(&mut places);
                    most = most.max(2 * places.len());
                }
                Ok(())
            })?;
            unite(&mut places);
            each_span(&places, &pieces, |part, span| out.put(part, &[span]))?;
            task.host.advance(1)?;
        }
        out.end_run()
    })
}

/// Cuts the sorted `places` where `pieces` meet, and gives `each` their parts and spans. Documents count within a part.
fn each_span(
    places: &[Place],
    pieces: &[Piece],
    mut each: impl FnMut(usize, Span) -> Result<()>,
) -> Result<()> {
    let (mut rest, mut origin) = (places, 0);
    for piece in pieces {
        let in_document = |at: u32| piece.offset + u64::from(at.clamp(origin, piece.end) - origin);
        while let [place, later @ ..] = rest
            && place.start < piece.end
        {
            let (start, end) = (in_document(place.start), in_document(place.end));
            each(piece.part as usize, Span { document: piece.document, start, end })?;
            if place.end > piece.end {
                break;
            }
            rest = later;
        }
        origin = piece.end;
    }
    Ok(())
}

/// The ranges of a `file`, once this stage has ended.
pub fn spans<'a>(
    layout: &'a Layout,
    plan: &'a Plan,
    folder: &'a Folder,
    file: usize,
) -> Result<Spans<'a>> {
    // The open part, with the number of its first document, and that of the next part's.
    let (mut parts, mut open, mut documents) =
        (layout.parts_of(file), None::<(Portion<_>, u64)>, 0);
    let (mut held, mut taken) = (Vec::<Span>::new(), 0);
    let mut next = move || {
        loop {
            if let Some((portion, first)) = &mut open {
                if let Some(span) = held.get(taken) {
                    taken += 1;
                    return Ok(Some(Span { document: *first + span.document, ..*span }));
                }
                held.clear();
                taken = 0;
                if portion.read_some(&mut held)? {
                    continue;
                }
            }
            let Some(part) = parts.next() else { return Ok(None) };
            let source = layout.sources.partition_point(|source| source.end <= part);
            let (section, run) = (part - layout.sources[source].start, plan.input.runs[source][0]);
            let portion =
                Portion::open(plan.input.open(folder, source)?, run, section..section + 1)?;
            open = Some((portion, documents));
            documents += plan.surveyed.tallies[part].documents;
        }
    };
    Spans::new(Box::new(std::iter::from_fn(move || next().transpose())))
}
