//! The Tokio adapters, on a runtime of one thread, over loopback sockets that stall.

use std::io::{self, ErrorKind};
use std::pin::Pin;
use std::sync::mpsc;
use std::task::{Context, Poll};
use std::time::Duration;

use codec::contract::samples;
use codec::io::tokio::{Reader, Writer};
use frame::{
    DecodeOptions, EncodeOptions, Input, Pipeline, Process, Progress, Stream, Streams, Threads,
    cores,
};
use tokio::io::{AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::time::{sleep, timeout};

const PAUSE: Duration = Duration::from_millis(20);
/// Long enough for any machine. It turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

/// Two ends, with so little buffer that the sender soon has to wait.
async fn sockets() -> io::Result<(TcpStream, TcpStream)> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let sender = TcpSocket::new_v4()?;
    sender.set_send_buffer_size(16 << 10)?;
    let sender = sender.connect(listener.local_addr()?).await?;
    Ok((sender, listener.accept().await?.0))
}

fn frame_cores(threads: usize) -> (cores::Encoder, cores::Decoder) {
    let threads = Threads::new(threads);
    let options = EncodeOptions::new("lzrw1".parse().unwrap()).with_block_size(30_000).unwrap();
    let single = DecodeOptions::default().with_streams(Streams::First);
    (
        cores::Encoder::new(options.with_threads(threads)),
        cores::Decoder::new(single.with_threads(threads)),
    )
}

/// Sends pieces, each of which must arrive after its flush while the socket stays open; then the end; then other data.
async fn converse<E, D>((encoder, decoder): (E, D)) -> io::Result<()>
where
    E: Process<Error: Into<io::Error>> + Send + 'static,
    D: Process<Error: Into<io::Error>> + Send + 'static,
{
    let (sender, receiver) = sockets().await?;
    let mut writer = Writer::new(sender, encoder);
    let mut reader = Reader::new(receiver, decoder);
    for piece in [samples::text(10), samples::noise(700_000, 1), samples::text(100_000)] {
        let send = async {
            writer.write_all(&piece).await?;
            writer.flush().await
        };
        let receive = async {
            let mut received = vec![0; piece.len()];
            sleep(PAUSE).await;
            reader.read_exact(&mut received).await.map(|_| received)
        };
        let ((), received) = timeout(PATIENCE, async { tokio::try_join!(send, receive) }).await??;
        assert!(received == piece);
        // A read that is given up loses nothing.
        assert!(timeout(PAUSE, reader.read(&mut [0])).await.is_err());
    }
    let (mut sender, _) = writer.into_parts().await?;
    sender.write_all(b"next").await?;
    assert_eq!(timeout(PATIENCE, reader.read(&mut [0])).await??, 0);
    drop(sender);
    let (mut receiver, mut rest) = reader.into_parts().await?;
    receiver.read_to_end(&mut rest).await?;
    assert_eq!(rest, b"next");
    Ok(())
}

#[tokio::test]
async fn frames_and_streams_pass_through_stalls() -> io::Result<()> {
    converse(frame_cores(1)).await?;
    converse(frame_cores(3)).await?;
    let zlib: Pipeline = "zlib".parse().unwrap();
    let [encoder, decoder] = [zlib.stream_encoder(), zlib.stream_decoder()]
        .map(|core| Stream::new(core.unwrap(), u64::MAX));
    converse((encoder, decoder)).await
}

#[tokio::test]
async fn a_warning_reaches_the_reader() -> io::Result<()> {
    let unix: Pipeline = "compress".parse().unwrap();
    // Eight codes of nine bits, and a byte that makes no code.
    let coded = [&unix.codec().compress(b"abcdefgh")?[..], b"\n"].concat();
    let mut reader = Reader::new(&coded[..], Stream::new(unix.stream_decoder().unwrap(), u64::MAX));
    _ = reader.read_to_end(&mut Vec::new()).await;
    assert_eq!(reader.warning(), Some(codec::Warning::StrayBytes));
    Ok(())
}

#[tokio::test]
async fn a_cut_gives_the_intact_blocks_and_then_an_error_that_repeats() -> io::Result<()> {
    let plain = samples::noise(100_000, 1);
    let (encoder, decoder) = frame_cores(2);
    let mut coded = Vec::new();
    Reader::new(&plain[..], encoder).read_to_end(&mut coded).await?;
    assert!(frame::decompress(&coded, plain.len())? == plain);

    let mut reader = Reader::new(&coded[..95_000], decoder);
    let mut restored = Vec::new();
    for _ in 0..2 {
        assert_eq!(
            reader.read_to_end(&mut restored).await.unwrap_err().kind(),
            ErrorKind::UnexpectedEof
        );
    }
    assert!(restored == plain[..90_000]);

    let mut writer = Writer::new(Vec::new(), frame_cores(2).1);
    writer.write_all(&coded[..95_000]).await?;
    assert!(writer.shutdown().await.is_err());
    assert!(*writer.get_ref() == plain[..90_000]);
    Ok(())
}

/// A coder whose first step lasts until it is told to go on.
struct Slow(cores::Encoder, Option<mpsc::Receiver<()>>);

impl Process for Slow {
    type Error = frame::Error;

    fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> frame::Result<Progress> {
        if let Some(signal) = self.1.take() {
            signal.recv_timeout(PATIENCE).expect("the runtime is blocked");
        }
        self.0.process(input, kind, output)
    }

    fn flush(&mut self) {}
}

#[tokio::test]
async fn other_tasks_run_during_a_slow_block() -> io::Result<()> {
    let (go_on, signal) = mpsc::channel();
    let mut writer = Writer::new(Vec::new(), Slow(frame_cores(1).0, Some(signal)));
    let other_task = async {
        sleep(PAUSE).await;
        go_on.send(()).map_err(io::Error::other)
    };
    tokio::try_join!(writer.shutdown(), other_task)?;
    assert_eq!(frame::decompress(writer.get_ref(), 0)?, b"");
    Ok(())
}

#[test]
fn dropping_the_runtime_does_not_wait_for_a_cancelled_block() -> io::Result<()> {
    let (go_on, signal) = mpsc::channel();
    let mut writer = Writer::new(Vec::new(), Slow(frame_cores(1).0, Some(signal)));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    assert!(runtime.block_on(async { timeout(PAUSE, writer.shutdown()).await }).is_err());
    drop(runtime);
    // This fails if the step has given up waiting.
    go_on.send(()).map_err(io::Error::other)
}

/// A coder whose steps are all quick. It gives zeros without end, and checks where it runs.
struct Zeros(std::thread::ThreadId);

impl Process for Zeros {
    type Error = frame::Error;

    fn process(&mut self, input: &[u8], _: Input, output: &mut [u8]) -> frame::Result<Progress> {
        assert_eq!(std::thread::current().id(), self.0);
        Ok(Progress::new(input.len(), output.len().min(500), frame::Status::NeedsOutput))
    }

    fn flush(&mut self) {}

    fn is_quick(&self, _: usize) -> bool {
        true
    }
}

#[tokio::test]
async fn quick_steps_run_in_place_and_let_other_tasks_run() {
    let mut reader = Reader::new(&[][..], Zeros(std::thread::current().id())).take(1 << 30);
    let mut piece = [0; 500];
    let reading = async { while reader.read(&mut piece).await.unwrap() > 0 {} };
    tokio::select! {
        biased;
        () = reading => panic!("the reader never paused"),
        () = async {} => {}
    }
}

/// Like a compressing writer on a full pipe, it needs several calls to shut down, and refuses any other meanwhile.
#[derive(Default)]
struct SlowToShut {
    bytes: Vec<u8>,
    shutdown_calls: usize,
}

impl AsyncWrite for SlowToShut {
    fn poll_write(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        assert_eq!(self.shutdown_calls, 0, "a write after the shutdown began");
        Poll::Ready(io::Write::write(&mut self.bytes, bytes))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        assert_eq!(self.shutdown_calls, 0, "a flush after the shutdown began");
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.shutdown_calls += 1;
        context.waker().wake_by_ref();
        if self.shutdown_calls < 3 { Poll::Pending } else { Poll::Ready(Ok(())) }
    }
}

#[tokio::test]
async fn after_a_shutdown_begins_the_inner_writer_gets_no_other_call() -> io::Result<()> {
    let mut writer = Writer::new(SlowToShut::default(), frame_cores(1).0);
    writer.write_all(b"message").await?;
    writer.shutdown().await?;
    writer.flush().await?;
    writer.shutdown().await?;
    assert_eq!(
        writer.write(b"more").await.map_err(|error| error.kind()),
        Err(ErrorKind::InvalidInput)
    );
    let (inner, _) = writer.into_parts().await?;
    assert_eq!(inner.shutdown_calls, 3);
    assert_eq!(frame::decompress(&inner.bytes, 99)?, b"message");
    Ok(())
}

#[tokio::test]
async fn an_encoding_reader_can_flush_when_its_source_is_idle() -> io::Result<()> {
    let (mut sender, source) = tokio::io::duplex(64);
    let (encoder, decoder) = frame_cores(2);
    let mut reader = Reader::new(Reader::new(source, encoder).flush_when_idle(), decoder);
    assert_eq!(timeout(PATIENCE, reader.read(&mut [])).await??, 0);
    for message in [b"ping", b"pong"] {
        sender.write_all(message).await?;
        let mut echo = [0; 4];
        timeout(PATIENCE, reader.read_exact(&mut echo)).await??;
        assert_eq!(&echo, message);
    }
    Ok(())
}
