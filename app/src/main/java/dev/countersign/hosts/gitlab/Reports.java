package dev.countersign.hosts.gitlab;

import static java.util.stream.Collectors.toMap;

import dev.countersign.engine.ScannerType;
import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** The security reports that jobs have declared. GitLab hands one out only if it is also in the job's archive. */
final class Reports {
    private static final String SBOM = "cyclonedx";
    private static final Map<String, ScannerType> SCANNERS =
            Stream.of(ScannerType.values()).collect(toMap(type -> type.name().toLowerCase(Locale.ROOT), type -> type));
    private static final int MAX_FILES = 200;

    private final Api api;

    Reports(Api api) {
        this.api = api;
    }

    /** A job can declare several types, so an id has both. Two jobs that run one tool cover different things. */
    List<HostArtifact> of(HostRun run) {
        List<HostArtifact> artifacts = new ArrayList<>();
        for (Json job : Jobs.of(api, run.repositoryId(), run.id()).builds()) {
            String name = job.at("name").text();
            for (Json file : Fields.list(job.at("artifacts"))) {
                String type = file.at("file_type").text();
                if (type.equals(SBOM) || SCANNERS.containsKey(type)) {
                    artifacts.add(new HostArtifact(
                            job.id() + ":" + type,
                            name + " (" + type + ")",
                            SCANNERS.get(type),
                            name,
                            Jobs.status(job).equals("success")));
                }
            }
        }
        return artifacts;
    }

    void read(HostRun run, HostArtifact artifact, long maxBytes, HostCi.ReportSink sink) {
        String[] jobAndType = artifact.id().split(":", 2);
        String type = jobAndType[1];
        String archive = Projects.path(run.repositoryId()) + "/jobs/" + Call.encode(jobAndType[0]) + "/artifacts";
        try {
            Path file = Files.createTempFile("countersign-artifact", null);
            try {
                // The report alone if it is in the usual place, since the archive may hold a whole build.
                Optional<String> usual = usualName(type);
                if (usual.isPresent() && download(archive + "/" + usual.get(), artifact, file, maxBytes)) {
                    try (InputStream content = Files.newInputStream(file)) {
                        sink.accept(usual.get(), content);
                    }
                } else if (download(archive, artifact, file, maxBytes)) {
                    unpack(file, type, artifact, sink);
                } else {
                    throw notDownloadable(artifact, type);
                }
            } finally {
                Files.deleteIfExists(file);
            }
        } catch (ZipException e) {
            throw new HostException(
                    HostException.Reason.REFUSED,
                    "The artifacts of " + artifact.name() + " are no zip archive. Run the job again.",
                    e);
        } catch (IOException e) {
            throw new HostException(
                    HostException.Reason.UNAVAILABLE, "The report of " + artifact.name() + " could not be read.", e);
        }
    }

    /** Returns false if it is not there. */
    private boolean download(String path, HostArtifact artifact, Path file, long maxBytes) {
        Call call = Call.get(path, Need.READ).accepting("*/*");
        OutboundResponse response = api.download(call, file, maxBytes);
        if (response.status() == 404) {
            return false;
        }
        if (api.checked(call, response).cut()) {
            throw HostException.refused("The artifacts of " + artifact.name() + " are larger than " + maxBytes
                    + " bytes. Keep the report in a job of its own.");
        }
        return true;
    }

    private static void unpack(Path file, String type, HostArtifact artifact, HostCi.ReportSink sink)
            throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            List<? extends ZipEntry> reports = zip.stream()
                    .filter(entry -> isReport(entry.getName(), type))
                    .limit(MAX_FILES + 1L)
                    .toList();
            if (reports.isEmpty()) {
                throw notDownloadable(artifact, type);
            }
            if (reports.size() > MAX_FILES) {
                throw HostException.refused(artifact.name() + " has over " + MAX_FILES + " reports. Split the job.");
            }
            for (ZipEntry entry : reports) {
                try (InputStream content = zip.getInputStream(entry)) {
                    sink.accept(entry.getName(), content);
                }
            }
        }
    }

    /** Empty for the types of which a job can have several files. */
    private static Optional<String> usualName(String type) {
        return type.equals(SBOM) || type.equals("sarif")
                ? Optional.empty()
                : Optional.of("gl-" + type.replace('_', '-') + "-report.json");
    }

    /** GitLab does not say where in the archive a report is, so its name has to. */
    private static List<String> endings(String type) {
        return usualName(type)
                .map(List::of)
                .orElse(type.equals(SBOM) ? List.of(".cdx.json") : List.of(".sarif", ".sarif.json"));
    }

    private static boolean isReport(String path, String type) {
        return endings(type).stream().anyMatch(path::endsWith);
    }

    private static HostException notDownloadable(HostArtifact artifact, String type) {
        return HostException.refused("GitLab does not hand out the report of " + artifact.name()
                + ". List the file under artifacts:paths too, with a name that ends in "
                + String.join(" or ", endings(type))
                + ". If it is listed there, it has expired: run the job again.");
    }
}
