package dev.countersign.scans;

import static dev.countersign.db.Tables.PIPELINES;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.PipelinesRecord;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Keeps what CI says of a commit's pipelines. */
public final class Pipelines {
    /** The pipeline of the reports that name none. */
    static final String UNNAMED = "";

    private static final Set<String> IGNORED_SOURCES = Set.of("webide", "parent_pipeline");

    /** Whose word a status is. */
    private enum Word {
        JOB,
        /** A job's, for a run that the host has since called ended. */
        ENDED,
        HOST
    }

    private Pipelines() {}

    public static boolean isIgnored(@Nullable String source) {
        return source != null && IGNORED_SOURCES.contains(source.toLowerCase(Locale.ROOT));
    }

    static Map<String, PipelineStatus> of(Tx tx, UUID project, String sha) {
        return tx.sql()
                .fetch(PIPELINES, PIPELINES.PROJECT_ID.eq(project), PIPELINES.SHA.eq(sha))
                .intoMap(PIPELINES.NAME, row -> PipelineStatus.valueOf(row.getStatus()));
    }

    /** Returns whether the upload's pipeline is new. */
    static boolean noteReporting(Tx tx, Project project, Upload upload, UUID uploader) {
        String name = upload.pipeline();
        if (name == null
                || isIgnored(upload.pipelineSource())
                || of(tx, project.key(), upload.sha()).containsKey(name)) {
            return false;
        }
        put(tx, project, upload.sha(), name, PipelineStatus.REPORTING, uploader, Word.JOB);
        return true;
    }

    /** With no name, it speaks for every pipeline of the commit that has not ended. */
    static void update(Tx tx, Project project, String sha, @Nullable String name, PipelineStatus status, UUID user) {
        tx.lock(project.key());
        Map<String, PipelineStatus> known = of(tx, project.key(), sha);
        Set<String> names = new TreeSet<>(List.of(requireNonNullElse(name, UNNAMED)));
        if (name == null) {
            known.entrySet().stream()
                    .filter(entry -> !entry.getValue().hasEnded())
                    .forEach(entry -> names.add(entry.getKey()));
        }
        names.removeIf(each -> known.get(each) == status);
        if (status.hasEnded()
                && (MergeRequests.openByAuthor(tx, project, sha, user).isPresent()
                        || !Strangers.among(tx, project, DSL.select(DSL.val(user)))
                                .isEmpty())) {
            requireOwn(tx, project, sha, names, user);
        }
        record(tx, project, sha, names.stream().collect(toMap(each -> each, each -> status)), user, Word.JOB);
    }

    /** Takes the host's word for these pipelines. A job that has said that its scans were cut short knows better, until the run has ended and is started again. */
    public static void follow(Tx tx, Project project, String sha, Map<String, PipelineStatus> statuses, UUID user) {
        tx.lock(project.key());
        Map<String, PipelineStatus> news = new TreeMap<>(statuses);
        for (PipelinesRecord row :
                tx.sql().fetch(PIPELINES, PIPELINES.PROJECT_ID.eq(project.key()), PIPELINES.SHA.eq(sha))) {
            PipelineStatus known = PipelineStatus.valueOf(row.getStatus());
            PipelineStatus told = news.get(row.getName());
            Word word = Word.valueOf(row.getWord());
            boolean jobKnowsBetter = told != null
                    && known.wasCutShort()
                    && (word == Word.JOB || (word == Word.ENDED && told.hasEnded()));
            if (jobKnowsBetter && word == Word.JOB && told != null && told.hasEnded()) {
                row.setWord(Word.ENDED.name());
                row.update();
            }
            if (known == told || jobKnowsBetter) {
                news.remove(row.getName());
            }
        }
        record(tx, project, sha, news, user, Word.HOST);
    }

    public static boolean someWasOpenedBy(Tx tx, UUID project, String sha, UUID user) {
        return tx.sql()
                .fetchExists(
                        PIPELINES,
                        PIPELINES.PROJECT_ID.eq(project),
                        PIPELINES.SHA.eq(sha),
                        PIPELINES.OPENED_BY.eq(user));
    }

    /** Takes those of the host's pipelines for running that we have not heard of, or only through their uploads. */
    public static void awaitNew(Tx tx, Project project, String sha, Collection<String> names, UUID user) {
        tx.lock(project.key());
        Map<String, PipelineStatus> known = of(tx, project.key(), sha);
        record(
                tx,
                project,
                sha,
                names.stream()
                        .distinct()
                        .filter(name -> known.getOrDefault(name, PipelineStatus.REPORTING) == PipelineStatus.REPORTING)
                        .collect(toMap(name -> name, name -> PipelineStatus.RUNNING)),
                user,
                Word.HOST);
    }

    private static void record(
            Tx tx, Project project, String sha, Map<String, PipelineStatus> news, UUID user, Word word) {
        news.forEach((name, status) -> {
            put(tx, project, sha, name, status, user, word);
            Audit.record(
                    tx, "pipeline.update", project.fullPath(), Map.of("sha", sha, "pipeline", name, "status", status));
        });
        if (!news.isEmpty()) {
            MergeRequests.redecideAround(tx, project, sha);
        }
    }

    /** Ending a pipeline ends the wait for its scans. An author may do that only for scans that they ran themselves. */
    private static void requireOwn(Tx tx, Project project, String sha, Set<String> names, UUID author) {
        boolean othersPipeline = tx.sql()
                .fetchExists(
                        PIPELINES,
                        PIPELINES.PROJECT_ID.eq(project.key()),
                        PIPELINES.SHA.eq(sha),
                        PIPELINES.NAME.in(names),
                        PIPELINES.OPENED_BY.ne(author));
        List<StoredReport> reports = ScanReports.of(tx, project.key(), List.of(sha));
        if (othersPipeline
                || reports.stream().noneMatch(report -> report.uploaderKey().equals(author))) {
            throw RefusalException.notAllowed(
                    "An author of a merge request, or someone with no linked account on its Git host, can end only a pipeline of their own that has uploaded a report.");
        }
    }

    private static void put(
            Tx tx, Project project, String sha, String name, PipelineStatus status, UUID user, Word word) {
        tx.sql()
                .insertInto(
                        PIPELINES,
                        PIPELINES.PROJECT_ID,
                        PIPELINES.SHA,
                        PIPELINES.NAME,
                        PIPELINES.STATUS,
                        PIPELINES.WORD,
                        PIPELINES.OPENED_BY)
                .values(project.key(), sha, name, status.name(), word.name(), user)
                .onConflict(PIPELINES.ORGANIZATION_ID, PIPELINES.PROJECT_ID, PIPELINES.SHA, PIPELINES.NAME)
                .doUpdate()
                .set(PIPELINES.STATUS, status.name())
                .set(PIPELINES.WORD, word.name())
                .execute();
    }
}
