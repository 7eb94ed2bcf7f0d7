package dev.countersign.hosts.github;

import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** The artifacts of a workflow run that hold scan reports. */
final class Artifacts {
    private static final Pattern NAME = Pattern.compile("countersign(?:-[^@]*)?(?:@(.+))?");
    private static final int MAX_ARTIFACTS = 10_000;
    private static final int MAX_ENTRIES = 100;

    /** Added to the id while its run has not succeeded, so that it is read again as a good scan when the run does. */
    private static final String UNSUCCESSFUL = "/unsuccessful";

    private Artifacts() {}

    /** GitHub does not say which job left an artifact, so the run's outcome stands for each. */
    static List<HostArtifact> of(Repo repo, HostRun run) {
        String path = "/actions/runs/" + Call.encode(run.id()) + "/artifacts";
        List<Json> all = repo.counted(path, Need.ACTIONS, "artifacts", MAX_ARTIFACTS)
                .orElseThrow(() -> HostException.unavailable(
                        "GitHub's list of the artifacts of run " + run.id() + " is not whole."));
        boolean succeeded = run.state() == HostRun.State.SUCCESS;
        Map<String, HostArtifact> newest = new LinkedHashMap<>();
        // Those of earlier attempts stay listed.
        all.stream()
                .sorted(Comparator.comparingLong(artifact -> artifact.at("id").number()))
                .forEach(artifact -> {
                    Matcher name = NAME.matcher(artifact.at("name").text());
                    if (name.matches()) {
                        newest.put(
                                name.group(),
                                new HostArtifact(
                                        artifact.id() + (succeeded ? "" : UNSUCCESSFUL),
                                        name.group(),
                                        null,
                                        name.group(1),
                                        succeeded));
                    }
                });
        return List.copyOf(newest.values());
    }

    static void read(Repo repo, HostArtifact artifact, long maxBytes, HostCi.ReportSink sink) {
        try {
            Path file = Files.createTempFile("countersign-artifact", ".zip");
            try {
                download(repo, artifact, file, maxBytes);
                unpack(artifact, file, sink);
            } finally {
                Files.deleteIfExists(file);
            }
        } catch (ZipException | EOFException e) {
            throw refused(artifact, "is not a sound zip archive. Upload it with actions/upload-artifact, zipped");
        } catch (IOException e) {
            throw new HostException(
                    Reason.UNAVAILABLE, "The artifact " + artifact.name() + " could not be unpacked.", e);
        }
    }

    private static void download(Repo repo, HostArtifact artifact, Path file, long maxBytes) {
        Call call = repo.get(
                "/actions/artifacts/" + Call.encode(artifact.id().replace(UNSUCCESSFUL, "")) + "/zip", Need.ACTIONS);
        OutboundResponse response = repo.api().download(call, file, maxBytes);
        if (response.status() == 410 || repo.api().isNotFound(response)) {
            throw refused(artifact, "has expired or was deleted. Run the workflow again");
        }
        if (repo.api().checked(call, response).cut()) {
            throw refused(artifact, "is larger than " + maxBytes + " bytes. Put only reports in it");
        }
    }

    private static void unpack(HostArtifact artifact, Path file, HostCi.ReportSink sink) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            if (zip.size() > MAX_ENTRIES) {
                throw refused(artifact, "has more than " + MAX_ENTRIES + " entries. Put only reports in it");
            }
            for (ZipEntry entry :
                    zip.stream().filter(each -> !each.isDirectory()).toList()) {
                try (InputStream content = zip.getInputStream(entry)) {
                    sink.accept(entry.getName(), content);
                }
            }
        }
    }

    private static HostException refused(HostArtifact artifact, String problem) {
        return HostException.refused("The artifact " + artifact.name() + " " + problem + ".");
    }
}
