package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PredicateResult;
import dev.countersign.engine.Sample;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The predicates of one {@code if} or {@code conditions}. */
record Predicates(List<Named> all) {
    /** The last is the summary of a rule that is skipped for it. */
    record Named(String name, Question question, String whenUnmet) {
        static Named of(String name, Question question) {
            return new Named(name, question, "Applies only if " + question.asks() + ".");
        }
    }

    /** Reads the value under one key of the block. */
    private record Kind(String key, BiFunction<Block, String, Question> reader) {
        static Kind ofBlock(String key, Function<Block, Question> reader) {
            return new Kind(key, (block, name) -> block.block(name, reader));
        }

        static Kind ofList(String key, Function<List<String>, Question> reader) {
            return new Kind(key, (block, name) -> reader.apply(block.texts(name)));
        }

        static Kind ofFlag(String key, Function<Boolean, Question> reader) {
            return new Kind(key, (block, name) -> reader.apply(block.flag(name, false)));
        }
    }

    /** In policy-bot's order, not the author's: it stops at the first that settles the matter or fails. */
    private static final List<Kind> KINDS = List.of(
            Kind.ofBlock("changed_files", block -> FileQuestions.changed(block, true)),
            Kind.ofBlock("no_changed_files", block -> FileQuestions.changed(block, false)),
            Kind.ofBlock("only_changed_files", FileQuestions::onlyChanged),
            Kind.ofBlock("file_added", block -> FileQuestions.withStatus(block, Change.FileStatus.ADDED, true)),
            Kind.ofBlock("file_not_added", block -> FileQuestions.withStatus(block, Change.FileStatus.ADDED, false)),
            Kind.ofBlock("file_deleted", block -> FileQuestions.withStatus(block, Change.FileStatus.DELETED, true)),
            Kind.ofBlock(
                    "file_not_deleted", block -> FileQuestions.withStatus(block, Change.FileStatus.DELETED, false)),
            Kind.ofBlock("has_author_in", ContributorQuestions::authorIn),
            Kind.ofBlock("has_contributor_in", ContributorQuestions::someIn),
            Kind.ofBlock("only_has_contributors_in", ContributorQuestions::allIn),
            Kind.ofFlag("author_is_only_contributor", ContributorQuestions::authorAlone),
            Kind.ofBlock("targets_branch", block -> TextQuestions.branch(block, "target", PullRequest::targetBranch)),
            Kind.ofBlock("from_branch", block -> TextQuestions.branch(block, "source", PullRequest::sourceBranch)),
            Kind.ofBlock("modified_lines", ModifiedLines::read),
            Kind.ofBlock(
                    "has_status",
                    block -> CheckQuestions.statuses(block.texts("statuses"), block.texts("conclusions"))),
            Kind.ofList("has_successful_status", names -> CheckQuestions.statuses(names, List.of())),
            Kind.ofBlock(
                    "has_workflow_result",
                    block -> CheckQuestions.workflows(block.texts("workflows"), block.texts("conclusions"))),
            Kind.ofList("has_labels", TextQuestions::labels),
            Kind.ofBlock("repository", block -> TextQuestions.matching(block, "repository", PullRequest::repository)),
            Kind.ofBlock("title", block -> TextQuestions.matching(block, "title", PullRequest::title)),
            Kind.ofFlag("has_valid_signatures", SignatureQuestions::valid),
            Kind.ofBlock("has_valid_signatures_by", SignatureQuestions::by),
            Kind.ofBlock("has_valid_signatures_by_keys", SignatureQuestions::byKeys),
            Kind.ofList("custom_property_is_not_null", names -> PropertyQuestions.set(names, true)),
            Kind.ofList("custom_property_is_null", names -> PropertyQuestions.set(names, false)),
            Kind.ofBlock("custom_property_matches_any_of", block -> PropertyQuestions.matching(block, true)),
            Kind.ofBlock("custom_property_matches_none_of", block -> PropertyQuestions.matching(block, false)));

    static Predicates read(Block block) {
        return new Predicates(KINDS.stream()
                .filter(kind -> block.has(kind.key()))
                .map(kind -> Named.of(kind.key(), kind.reader().apply(block, kind.key())))
                .toList());
    }

    /** For one of the results that {@link #ask} gave. */
    String whenUnmet(PredicateResult result) {
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i).name().equals(result.name())) {
                return all.get(i).whenUnmet();
            }
        }
        throw new IllegalArgumentException(result.name());
    }

    /** Asks them all, so that the decision shows everything that stands in the way. */
    List<PredicateResult> ask(PullRequest request) {
        if (all.isEmpty()) {
            return List.of();
        }
        PredicateResult[] results = new PredicateResult[all.size()];
        for (int i = 0; i < results.length; i++) {
            results[i] = ask(all.get(i), request);
        }
        return List.of(results);
    }

    /**
     * The first result that is as given or has failed, or null if there is none. Unknown facts come last: what another
     * predicate settles is settled whatever they are.
     */
    static @Nullable PredicateResult firstOrFailed(List<PredicateResult> results, PredicateResult.Result wanted) {
        PredicateResult unknown = null;
        for (int i = 0; i < results.size(); i++) {
            PredicateResult result = results.get(i);
            EvaluationError error = result.error();
            if (error != null && error.code() == EvaluationError.Code.FACTS_UNKNOWN) {
                unknown = unknown == null ? result : unknown;
            } else if (error != null || result.result() == wanted) {
                return result;
            }
        }
        return unknown;
    }

    private static PredicateResult ask(Named predicate, PullRequest request) {
        String asks = predicate.question().asks();
        try {
            Question.Answer answer = predicate.question().answer().apply(request);
            PredicateResult.Result result = answer.holds() ? PredicateResult.Result.MET : PredicateResult.Result.UNMET;
            return new PredicateResult(predicate.name(), asks, result, Sample.of(answer.saw()), null);
        } catch (UnanswerableException e) {
            return new PredicateResult(
                    predicate.name(), asks, PredicateResult.Result.UNANSWERED, Sample.NONE, e.error());
        }
    }
}
