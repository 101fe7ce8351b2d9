//! Flushed messages there and back through Tokio, with our adapters and with async-compression's.

use std::io;

use anyhow::Result;
use async_compression::tokio::{bufread::DeflateDecoder, write::DeflateEncoder};
use deflate::Deflate;
use deflate::io::tokio::{Reader, Writer};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::net::unix::{OwnedReadHalf, OwnedWriteHalf};

use super::{MESSAGE_LEN, micros};
use crate::Bench;
use crate::harness::ratio;

/// Sends each message of `text` to a task that sends it back. `wrap` puts coders on each end of the socket.
async fn echo<R, W>(
    text: &[u8],
    wrap: fn(OwnedReadHalf, OwnedWriteHalf) -> (R, W),
) -> io::Result<()>
where
    R: AsyncRead + Unpin + Send + 'static,
    W: AsyncWrite + Unpin + Send + 'static,
{
    let wrap = |socket: UnixStream| {
        let (reader, writer) = socket.into_split();
        wrap(reader, writer)
    };
    let (near, far) = UnixStream::pair()?;
    let (mut reader, mut writer) = wrap(far);
    let count = text.len() / MESSAGE_LEN;
    let server = tokio::spawn(async move {
        let mut message = [0; MESSAGE_LEN];
        for _ in 0..count {
            reader.read_exact(&mut message).await?;
            writer.write_all(&message).await?;
            writer.flush().await?;
        }
        io::Result::Ok(writer)
    });
    let (mut reader, mut writer) = wrap(near);
    let mut reply = [0; MESSAGE_LEN];
    for message in text.chunks_exact(MESSAGE_LEN) {
        writer.write_all(message).await?;
        writer.flush().await?;
        reader.read_exact(&mut reply).await?;
        assert_eq!(reply, message);
    }
    server.await?.map(drop)
}

pub fn run(bench: &mut Bench, text: &[u8]) -> Result<()> {
    const TITLE: &str = "A flushed echo through Tokio";
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let ours = |reader, writer| {
        let codec = Deflate::default();
        (Reader::decoder(reader, &codec, u64::MAX), Writer::encoder(writer, &codec))
    };
    let theirs =
        |reader, writer| (DeflateDecoder::new(BufReader::new(reader)), DeflateEncoder::new(writer));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let [our_time, their_time] = bench
        .race([&mut || runtime.block_on(echo(text, ours)).unwrap(), &mut || {
            runtime.block_on(echo(text, theirs)).unwrap()
        }]);
    let row = vec![
        "readings, level 6".into(),
        micros(our_time),
        micros(their_time),
        ratio(their_time, our_time),
    ];
    bench.table(TITLE, &["", "`deflate::io::tokio`, µs", "async-compression, µs", "Speed"], &[row]);
    Ok(())
}
