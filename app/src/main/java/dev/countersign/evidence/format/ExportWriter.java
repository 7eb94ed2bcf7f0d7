package dev.countersign.evidence.format;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Is given an export piece by piece, in the order of the chain. Records and blobs come as they are stored. */
public interface ExportWriter {
    void begin(Checkpoint checkpoint, String privateKey) throws IOException;

    /** Those of these blobs that it is to be given before the next record. */
    List<String> lacking(List<String> blobs);

    void blob(String hash, byte[] packed) throws IOException;

    /** With no record, the export leaves that one out. */
    void link(Link link, byte @Nullable [] packed) throws IOException;
}
