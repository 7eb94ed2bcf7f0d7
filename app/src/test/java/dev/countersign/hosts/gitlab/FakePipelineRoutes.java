package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Pipelines, their jobs, and artifacts in a storage that takes no token. */
record FakePipelineRoutes(FakeSite site, Map<String, byte[]> storage) {
    void install() {
        read(
                "/pipelines",
                (request, project) -> page(
                        request,
                        project.pipelines.stream()
                                .filter(pipeline -> !pipeline.isChild()
                                        && request.query()
                                                .getOrDefault("sha", pipeline.sha)
                                                .equals(pipeline.sha))
                                .sorted(Comparator.comparingLong(pipeline -> -pipeline.id))
                                .map(FakePipeline::summary)));
        read(
                "/pipelines/([0-9]+)",
                (request, project) -> ok(pipeline(request, project).json()));
        read("/pipelines/([0-9]+)/jobs", (request, project) -> jobs(request, project, FakeJob.Kind.BUILD));
        read("/pipelines/([0-9]+)/bridges", (request, project) -> jobs(request, project, FakeJob.Kind.BRIDGE));
        read("/jobs/([0-9]+)/artifacts", this::redirect);
        read(
                "/jobs/([0-9]+)/artifacts/(.+)",
                (request, project) -> Optional.ofNullable(
                                archive(request, project).get(request.variable(2)))
                        .map(bytes -> new Response(200, Map.of(), bytes))
                        .orElseThrow(() -> refusal(404, "404 Not found")));
        site.server.route(
                "GET",
                "/storage/(.+)",
                request -> request.header("Authorization") == null
                        ? new Response(200, Map.of("Content-Type", "application/zip"), storage.get(request.variable(0)))
                        : Response.empty(400));
    }

    private void read(String below, BiFunction<Request, FakeProject, Response> handler) {
        site.route("GET", below, Role.REPORTER, handler);
    }

    private static FakePipeline pipeline(Request request, FakeProject project) {
        return project.pipelines.stream()
                .filter(pipeline -> request.variable(1).equals("" + pipeline.id))
                .findFirst()
                .orElseThrow(() -> refusal(404, "404 Not found"));
    }

    private static Response jobs(Request request, FakeProject project, FakeJob.Kind kind) {
        return page(
                request,
                pipeline(request, project)
                        .latest()
                        .filter(job -> job.kind == kind)
                        .map(job -> object(
                                "id",
                                job.id,
                                "name",
                                job.name,
                                "status",
                                job.status,
                                "allow_failure",
                                job.allowFailure,
                                "downstream_pipeline",
                                job.downstream == null ? null : job.downstream.summary(),
                                "artifacts",
                                Stream.concat(Stream.of("trace"), job.reports.stream())
                                        .map(type -> object("file_type", type))
                                        .toList())));
    }

    private static Map<String, byte[]> archive(Request request, FakeProject project) {
        return project.pipelines.stream()
                .flatMap(pipeline -> pipeline.jobs.stream())
                .filter(job -> request.variable(1).equals("" + job.id) && !job.archive.isEmpty())
                .findFirst()
                .orElseThrow(() -> refusal(404, "404 Not found"))
                .archive;
    }

    private Response redirect(Request request, FakeProject project) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : archive(request, project).entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String key = UUID.randomUUID().toString();
        storage.put(key, bytes.toByteArray());
        return Response.empty(302).with("Location", site.server.url() + "/storage/" + key);
    }
}
