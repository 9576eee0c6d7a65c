//! Reading on a thread of its own, so that decompressing overlaps with the work on the text.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::Builder;

pub type Reader = Box<dyn Read + Send>;

/// The pieces that may wait. They last while the other threads sample a window.
const PIECES: usize = 16;

/// Gives the same bytes and errors as `reader`, which is read in pieces of up to `piece_len` bytes. If
/// the system refuses a thread, it is `reader`.
pub fn read_ahead(reader: Reader, piece_len: usize) -> Reader {
    let (hand_over, handed) = sync_channel::<Reader>(1);
    let (sender, pieces) = sync_channel(PIECES);
    let job = move || {
        let Ok(mut reader) = handed.recv() else { return };
        loop {
            let piece = read_piece(&mut reader, piece_len);
            let is_last = !piece.as_ref().is_ok_and(|piece| !piece.is_empty());
            if sender.send(piece).is_err() || is_last {
                return;
            }
        }
    };
    // A thread that is refused has dropped its job, so the reader comes back.
    drop(Builder::new().spawn(job));
    match hand_over.send(reader) {
        Ok(()) => Box::new(Ahead { pieces, piece: Cursor::default() }),
        Err(refused) => refused.0,
    }
}

/// What one read gives, so that a slow pipe is passed on as it comes. It is empty at the end.
fn read_piece(reader: &mut Reader, most: usize) -> io::Result<Vec<u8>> {
    let mut piece = Vec::new();
    piece.try_reserve_exact(most)?;
    piece.resize(most, 0);
    loop {
        match reader.read(&mut piece) {
            Ok(len) => {
                piece.truncate(len);
                return Ok(piece);
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

struct Ahead {
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
}

impl Read for Ahead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            // Only an empty piece is the end. A thread that is gone without one has failed.
            let failed = |_| io::Error::other("the thread that reads it has stopped");
            self.piece = Cursor::new(self.pieces.recv().map_err(failed)??);
        }
        self.piece.read(out)
    }
}
