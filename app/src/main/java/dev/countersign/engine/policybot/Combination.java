package dev.countersign.engine.policybot;

import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.Status;
import java.util.ArrayList;
import java.util.List;

/** How the verdicts of rules make one. A skipped member is as good as not there. */
sealed interface Combination {

    /** Takes the judgements of {@link BotPolicy#rules}, in their order. */
    Judgement judge(List<Judgement> rules);

    record Mention(int rule) implements Combination {
        @Override
        public Judgement judge(List<Judgement> rules) {
            return rules.get(rule);
        }
    }

    /** An {@code and} or an {@code or}. Only the list at the top can be empty, and then it approves. */
    record Group(DecisionNode.Kind kind, String name, List<Combination> members) implements Combination {
        private static final int MOST_NEEDS_TOLD = 3;
        private static final int USUAL_NEED_LENGTH = 128;

        @Override
        public Judgement judge(List<Judgement> rules) {
            DecisionNode[] children = new DecisionNode[members.size()];
            List<Judgement> pending = new ArrayList<>();
            Judgement failed = null;
            boolean approved = members.isEmpty();
            for (int i = 0; i < children.length; i++) {
                Judgement member = members.get(i).judge(rules);
                children[i] = member.node();
                approved |= member.status() == Status.APPROVED;
                if (member.status() == Status.PENDING) {
                    pending.add(member);
                } else if (member.status() == Status.ERROR && failed == null) {
                    failed = member;
                }
            }
            boolean isOr = kind == DecisionNode.Kind.OR;
            if (failed != null && (!isOr || (!approved && pending.isEmpty()))) {
                return verdict(Status.ERROR, "A rule cannot be judged.", failed.gist(), children);
            }
            if (!pending.isEmpty() && !(isOr && approved)) {
                return verdict(
                        Status.PENDING,
                        isOr ? "One of these must be met." : "All of these that apply must be met.",
                        need(pending, isOr),
                        children);
            }
            if (!approved) {
                return verdict(Status.SKIPPED, "None of these applies.", "", children);
            }
            String met = members.isEmpty() ? "The policy lists no rule." : "All of these that apply are met.";
            return verdict(Status.APPROVED, isOr ? "One of these is met." : met, "", children);
        }

        private String need(List<Judgement> pending, boolean isOr) {
            if (pending.size() == 1) {
                return pending.get(0).gist();
            }
            int told = Math.min(pending.size(), MOST_NEEDS_TOLD);
            StringBuilder need = new StringBuilder(USUAL_NEED_LENGTH * told).append(isOr ? "either " : "");
            for (int i = 0; i < told; i++) {
                Judgement member = pending.get(i);
                boolean brackets = isCompound(member.node());
                need.append(i == 0 ? "" : isOr ? "; or " : "; and ")
                        .append(brackets ? "[" : "")
                        .append(member.gist())
                        .append(brackets ? "]" : "");
            }
            if (pending.size() > told) {
                need.append(isOr ? "; or one of " : "; and ")
                        .append(pending.size() - told)
                        .append(" more");
            }
            return need.toString();
        }

        /** Whether its need has several parts, which would run into those beside it. */
        private static boolean isCompound(DecisionNode node) {
            DecisionNode only = null;
            for (DecisionNode child : node.children()) {
                if (child.status() == Status.PENDING) {
                    if (only != null) {
                        return true;
                    }
                    only = child;
                }
            }
            return only != null && isCompound(only);
        }

        private Judgement verdict(Status status, String summary, String gist, DecisionNode[] children) {
            return new Judgement(DecisionNode.over(kind, name, status, summary, List.of(children)), gist);
        }
    }
}
