package dev.countersign.evidence.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Optional;

/** Reads an export line by line, and a line again by its place. It passes over what an editor or Windows adds. */
final class ExportFile implements Closeable {
    private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);

    /** Lines are numbered from 1. */
    record Place(long number, long offset, int length) {}

    private final RandomAccessFile file;
    private final byte[] buffer = new byte[1 << 16];
    private long bufferStart;
    private int buffered;
    private long offset;
    private long number;

    ExportFile(Path path) throws IOException {
        this.file = new RandomAccessFile(path.toFile(), "r");
    }

    /** The next line that is not blank. */
    Optional<Place> next() throws IOException {
        long first = -1;
        long last = -1;
        number++;
        for (int value = read(); value >= 0; value = read()) {
            if (value == '\n' && first >= 0) {
                break;
            }
            if (value == '\n') {
                number++;
            }
            boolean mark = offset <= BYTE_ORDER_MARK.length && (byte) value == BYTE_ORDER_MARK[(int) offset - 1];
            if (value > ' ' && !mark) {
                first = first < 0 ? offset - 1 : first;
                last = offset;
            }
        }
        if (last - first > Runtime.getRuntime().maxMemory() / 4 || last - first > Integer.MAX_VALUE) {
            throw new IOException("Line " + number + " is too long for this JVM's heap");
        }
        return first < 0 ? Optional.empty() : Optional.of(new Place(number, first, (int) (last - first)));
    }

    Line line(Place place) throws IOException {
        byte[] bytes = new byte[place.length()];
        file.seek(place.offset());
        file.readFully(bytes);
        return Line.split(bytes);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private int read() throws IOException {
        if (offset == bufferStart + buffered) {
            file.seek(offset);
            bufferStart = offset;
            buffered = Math.max(0, file.read(buffer));
            if (buffered == 0) {
                return -1;
            }
        }
        return Byte.toUnsignedInt(buffer[(int) (offset++ - bufferStart)]);
    }
}
