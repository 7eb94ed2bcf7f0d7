package dev.countersign.evidence.format;

import dev.countersign.platform.StoredJson;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes the export that can be verified. */
public final class JsonLinesWriter implements ExportWriter {
    /** A blob that has been forgotten is written again, which is harmless. */
    private static final int MOST_REMEMBERED = 100_000;

    private final OutputStream out;
    private final Set<String> written = new HashSet<>();

    public JsonLinesWriter(OutputStream out) {
        this.out = out;
    }

    @Override
    public void begin(Checkpoint checkpoint, String privateKey) throws IOException {
        byte[] json = StoredJson.write(checkpoint);
        Line.write(out, new Line.Signed(Signatures.sign(privateKey, json)), new ByteArrayInputStream(json));
    }

    @Override
    public List<String> lacking(List<String> blobs) {
        return blobs.stream().filter(hash -> !written.contains(hash)).toList();
    }

    @Override
    public void blob(String hash, byte[] packed) throws IOException {
        if (written.size() == MOST_REMEMBERED) {
            written.clear();
        }
        written.add(hash);
        Line.write(out, new Line.Named(hash), StoredJson.textOf(packed));
    }

    @Override
    public void link(Link link, byte @Nullable [] packed) throws IOException {
        Line.write(out, link, packed == null ? null : StoredJson.textOf(packed));
    }
}
