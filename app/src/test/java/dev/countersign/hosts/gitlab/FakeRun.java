package dev.countersign.hosts.gitlab;

import dev.countersign.testing.fake.FakeHost;
import java.time.Instant;
import java.util.Map;

/** A pipeline with one job of its own, which is running. */
record FakeRun(FakePipeline pipeline, FakeJob job) implements FakeHost.Run {
    static FakeRun start(FakePipeline pipeline) {
        FakeRun run = new FakeRun(pipeline, pipeline.add(FakeJob.Kind.BUILD, "scan", "running"));
        pipeline.settle();
        pipeline.project.site.events.job(pipeline, run.job());
        return run;
    }

    @Override
    public String id() {
        return "" + pipeline.id;
    }

    @Override
    public String token(String audience, Instant now) {
        FakeSite site = pipeline.project.site;
        return site.get(() -> site.identity.jobToken(pipeline, job, audience, now));
    }

    @Override
    public void finish(boolean succeeded, Map<String, byte[]> reports) {
        FakeSite site = pipeline.project.site;
        site.run(() -> {
            reports.forEach((type, bytes) -> {
                job.reports.add(type);
                job.archive.put(fileName(type), bytes);
            });
            job.status = succeeded ? "success" : "failed";
            site.events.job(pipeline, job);
            pipeline.settle();
        });
    }

    private static String fileName(String type) {
        return switch (type) {
            case "cyclonedx" -> "gl-sbom-npm.cdx.json";
            case "sarif" -> "results.sarif";
            default -> "gl-" + type.replace('_', '-') + "-report.json";
        };
    }
}
