package dev.countersign.reports;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;

/**
 * The content of an upload, gunzipped if need be, and bounded. A failure of the upload's own stream travels as an
 * {@link UncheckedIOException}, so that no layer above mistakes it for the end or for a damaged file.
 */
final class Unpacking {
    private Unpacking() {}

    static BufferedInputStream open(InputStream in, long maxBytes) throws IOException {
        // Gzip can add a little to what it cannot shrink.
        Meter packed = new Meter(in, maxBytes, maxBytes / 100 + 1024);
        BufferedInputStream start = new BufferedInputStream(packed);
        start.mark(2);
        boolean gzipped = start.read() == 0x1f && start.read() == 0x8b;
        start.reset();
        try {
            InputStream content = gzipped ? new Gunzip(start, packed) : start;
            return new BufferedInputStream(new Meter(content, maxBytes, 0)) {
                @Override
                public void close() throws IOException {
                    content.close();
                }
            };
        } catch (IOException e) {
            throw damaged();
        }
    }

    private static InvalidReportException damaged() {
        return ReportReader.invalid("The gzipped report is cut off, damaged or followed by other data.");
    }

    private static final class Meter extends InputStream {
        private final InputStream in;
        private final long limit;
        private final long slack;
        private long count;
        private int lastFourBytes;

        Meter(InputStream in, long limit, long slack) {
            this.in = in;
            this.limit = limit;
            this.slack = slack;
        }

        @Override
        public int read() {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) {
            int read;
            try {
                read = in.read(buffer, offset, length);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            count += Math.max(read, 0);
            if (count - slack > limit) {
                throw ReportReader.tooLarge("The report is larger than the limit of " + limit + " bytes, unpacked.");
            }
            for (int i = Math.max(0, read - 4); i < read; i++) {
                lastFourBytes = (lastFourBytes >>> 8) | (buffer[offset + i] << 24);
            }
            return read;
        }

        /** The JDK looks for a further gzip member only if something seems to be waiting. */
        @Override
        public int available() {
            return 1;
        }
    }

    private static final class Gunzip extends GZIPInputStream {
        private static final int MAX_EMPTY_MEMBERS = 100;

        private final Meter packed;
        private int depth;

        Gunzip(InputStream in, Meter packed) throws IOException {
            super(in, 8192);
            this.packed = packed;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) {
            try {
                // The JDK calls this again for each empty member, until the stack overflows.
                if (++depth > MAX_EMPTY_MEMBERS) {
                    throw damaged();
                }
                int read = super.read(buffer, offset, length);
                // It also ignores what follows the last member. A whole file ends with that member's length.
                if (read < 0 && (in.read() >= 0 || packed.lastFourBytes != (int) inf.getBytesWritten())) {
                    throw damaged();
                }
                return read;
            } catch (IOException e) {
                throw damaged();
            } finally {
                depth--;
            }
        }
    }
}
