package dev.countersign.platform;

import static java.util.Objects.requireNonNullElseGet;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;

/**
 * Compresses what is written to it into Zstandard frames, one for each megabyte. Most values are a few kilobytes: there
 * gzip takes longer than deciding does, and so does setting up Zstandard's own stream.
 */
public final class Frames extends OutputStream {
    private static final int FRAME = 1 << 20;
    private static final int FASTEST = 1;

    // Making a context costs about as much as using it. It is native memory, so one that is not kept must be closed.
    private static final int KEPT = 8;
    private static final Queue<ZstdCompressCtx> COMPRESSORS = new ArrayBlockingQueue<>(KEPT);
    private static final Queue<ZstdDecompressCtx> DECOMPRESSORS = new ArrayBlockingQueue<>(KEPT);

    private final ByteArrayOutputStream done = new ByteArrayOutputStream();
    private byte[] pending = new byte[0];
    private int length;

    Frames() {}

    public static byte[] pack(byte[] bytes) {
        Frames frames = new Frames();
        frames.write(bytes, 0, bytes.length);
        return frames.finish();
    }

    public static byte[] unpack(byte[] packed) {
        try (InputStream in = read(packed)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static InputStream read(byte[] packed) {
        long size = Zstd.getFrameContentSize(packed);
        // Only the last frame is less than full.
        if (size < FRAME) {
            return new ByteArrayInputStream(decompress(packed, (int) size));
        }
        try {
            return new ZstdInputStreamNoFinalizer(new ByteArrayInputStream(packed));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) {
        for (int taken = 0; taken < count; ) {
            int part = Math.min(count - taken, FRAME - length);
            if (length + part > pending.length) {
                pending = Arrays.copyOf(pending, Math.max(length + part, 2 * pending.length));
            }
            System.arraycopy(bytes, offset + taken, pending, length, part);
            length += part;
            taken += part;
            if (length == FRAME) {
                done.writeBytes(frame());
            }
        }
    }

    byte[] finish() {
        byte[] last = frame();
        if (done.size() == 0) {
            return last;
        }
        done.writeBytes(last);
        return done.toByteArray();
    }

    private byte[] frame() {
        byte[] text = length == pending.length ? pending : Arrays.copyOf(pending, length);
        length = 0;
        ZstdCompressCtx context =
                requireNonNullElseGet(COMPRESSORS.poll(), () -> new ZstdCompressCtx().setLevel(FASTEST));
        try {
            return context.compress(text);
        } finally {
            if (!COMPRESSORS.offer(context)) {
                context.close();
            }
        }
    }

    private static byte[] decompress(byte[] frame, int size) {
        ZstdDecompressCtx context = requireNonNullElseGet(DECOMPRESSORS.poll(), ZstdDecompressCtx::new);
        try {
            return context.decompress(frame, size);
        } finally {
            if (!DECOMPRESSORS.offer(context)) {
                context.close();
            }
        }
    }
}
