package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/** The predicates on the signatures of all commits. */
final class SignatureQuestions {
    private SignatureQuestions() {}

    static Question valid(boolean wanted) {
        Question all = new Question("every commit has a valid signature", request -> every(request, signature -> true));
        return wanted ? all : all.opposite("some commit has no valid signature");
    }

    static Question by(Block block) {
        Actors actors = Actors.read(block);
        return new Question(
                "every commit has a valid signature by " + actors.describe(),
                request -> every(
                        request,
                        signature -> actors.include(Objects.requireNonNullElse(signature.signer(), ""), request)));
    }

    static Question byKeys(Block block) {
        List<String> keys = block.texts("key_ids");
        return new Question(
                "every commit has a valid GPG signature by "
                        + (keys.isEmpty() ? "a key of an empty list" : "the key " + Phrases.anyName(keys)),
                request -> every(
                        request,
                        signature -> signature.type().equals("gpg")
                                && keys.contains(Objects.requireNonNullElse(signature.keyId(), ""))));
    }

    /** No signer is looked up, which can fail, until all signatures are known to be valid. */
    private static Question.Answer every(PullRequest request, Predicate<Change.Signature> accepted) {
        List<Change.Commit> commits = request.commits();
        for (int i = 0; i < commits.size(); i++) {
            Change.Commit commit = commits.get(i);
            Change.Signature signature = commit.signature();
            if (signature == null || !signature.valid()) {
                return Question.Answer.of(
                        false,
                        Phrases.shortSha(commit.sha())
                                + (signature == null ? " unsigned" : " with an invalid signature"));
            }
        }
        List<String> seen = new ArrayList<>();
        for (int i = 0; i < commits.size(); i++) {
            Change.Commit commit = commits.get(i);
            Change.Signature signature = Objects.requireNonNull(commit.signature());
            String signed = Phrases.shortSha(commit.sha()) + " signed by "
                    + Objects.requireNonNullElse(signature.signer(), "an unknown user") + " with " + signature.type()
                    + (signature.keyId() == null ? "" : " key " + signature.keyId());
            if (!accepted.test(signature)) {
                return Question.Answer.of(false, signed);
            }
            seen.add(signed);
        }
        return new Question.Answer(true, seen);
    }
}
