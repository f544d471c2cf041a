//! How things that own memory get to the audio thread, and back to be freed.

use rtrb::Producer;
use triple_buffer::{Input, Output, TripleBuffer};

/// What the audio thread has finished with, and the control side frees.
pub type Retired = Box<dyn Send>;

/// What waits in a mailbox.
#[derive(Default)]
pub enum Mail<T> {
    #[default]
    None,
    Put(T),
    Remove,
}

/// The control side's end of a mailbox. Only the latest mail counts, so it never fills up.
pub struct Sender<T: Send>(Input<Mail<T>>);

/// The audio side's end of a mailbox.
pub struct Receiver<T: Send>(Output<Mail<T>>);

pub fn mailbox<T: Send>() -> (Sender<T>, Receiver<T>) {
    let (input, output) = TripleBuffer::default().split();
    (Sender(input), Receiver(output))
}

impl<T: Send> Sender<T> {
    pub fn post(&mut self, mail: Mail<T>) {
        self.0.write(mail);
        // Frees the mail that this one overtook.
        *self.0.input_buffer_mut() = Mail::None;
    }
}

impl<T: Send> Receiver<T> {
    /// The latest mail. It stays until it is taken or overtaken.
    pub fn peek(&mut self) -> &Mail<T> {
        self.0.read()
    }

    /// Takes what [`Receiver::peek`] last showed.
    pub fn take(&mut self) -> Option<T> {
        match std::mem::take(self.0.output_buffer_mut()) {
            Mail::Put(thing) => Some(thing),
            Mail::None | Mail::Remove => None,
        }
    }
}

/// Sends a thing back to be freed. The caller has made sure that the ring has room.
pub fn retire<T: Send + 'static>(thing: Option<Box<T>>, retired: &mut Producer<Retired>) {
    if let Some(thing) = thing {
        let sent = retired.push(thing);
        debug_assert!(sent.is_ok());
    }
}
