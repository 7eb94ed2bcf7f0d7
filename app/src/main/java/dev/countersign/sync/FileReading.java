package dev.countersign.sync;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.Inputs;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a host says when it is asked for one file. Any writer can put a folder or a link at a path, so a refusal is an answer. */
record FileReading(Optional<byte[]> bytes, @Nullable String refusal) {
    static final FileReading ABSENT = new FileReading(Optional.empty(), null);

    static FileReading of(GitHost host, HostRepository repository, String sha, String path, int limit) {
        try {
            return new FileReading(host.file(repository, sha, path, limit), null);
        } catch (HostException e) {
            return new FileReading(Optional.empty(), refusalIn(e));
        }
    }

    /** Throws any other failure on. */
    static String refusalIn(HostException failure) {
        failure.rethrowUnlessRefused();
        return Inputs.storable(String.valueOf(failure.getMessage()));
    }

    boolean isAbsent() {
        return bytes.isEmpty() && refusal == null;
    }
}
