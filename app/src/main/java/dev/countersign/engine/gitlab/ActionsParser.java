package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a policy's {@code actions}. */
final class ActionsParser {
    private static final int MOST_APPROVALS = 100;
    private static final List<String> APPROVER_KEYS =
            List.of("user_approvers", "user_approvers_ids", "group_approvers", "group_approvers_ids", "role_approvers");

    record Actions(List<Enforcement.ApprovalAction> approvals, boolean wantsComment) {}

    enum ActionType {
        REQUIRE_APPROVAL,
        SEND_BOT_MESSAGE
    }

    enum Visibility {
        PUBLIC,
        INTERNAL
    }

    private ActionsParser() {}

    static Actions parse(YamlValue value) {
        List<Enforcement.ApprovalAction> approvals = new ArrayList<>();
        List<Boolean> messages = new ArrayList<>();
        for (YamlValue entry : value.items()) {
            YamlFields action = entry.fields("this action");
            action.required("type").choice(ActionType.class).ifPresent(type -> {
                switch (type) {
                    case REQUIRE_APPROVAL -> approvals.add(approval(action));
                    case SEND_BOT_MESSAGE -> messages.add(message(action));
                }
                action.warnOfOthers();
            });
        }
        return new Actions(List.copyOf(approvals), messages.isEmpty() || messages.contains(true));
    }

    private static Enforcement.ApprovalAction approval(YamlFields action) {
        int required = action.required("approvals_required")
                .integer(0, MOST_APPROVALS)
                .orElse(0L)
                .intValue();
        if (APPROVER_KEYS.stream().map(action::get).allMatch(list -> !list.isPresent() || list.isEmptyList())) {
            action.error("names nobody who can approve. List someone under " + Wording.anyOf(APPROVER_KEYS) + ".");
        }
        List<Reference> references = new ArrayList<>();
        references.addAll(action.get("user_approvers").list(name -> References.byName(Reference.Kind.USER, name)));
        references.addAll(action.get("user_approvers_ids").list(id -> References.byNumber(Reference.Kind.USER, id)));
        references.addAll(action.get("group_approvers").list(name -> References.byName(Reference.Kind.GROUP, name)));
        references.addAll(action.get("group_approvers_ids").list(id -> References.byNumber(Reference.Kind.GROUP, id)));
        List<Role> roles = new ArrayList<>();
        List<Long> customRoles = new ArrayList<>();
        for (YamlValue entry : action.get("role_approvers").items()) {
            if (entry.is(YamlNode.Kind.NUMBER)) {
                entry.integer(0, Long.MAX_VALUE).ifPresent(customRoles::add);
            } else {
                role(entry).ifPresent(roles::add);
            }
        }
        return new Enforcement.ApprovalAction(
                required, new People(List.copyOf(references), List.copyOf(roles), List.copyOf(customRoles)));
    }

    private static Optional<Role> role(YamlValue value) {
        Optional<Role> role = value.choice(Role.class);
        role.filter(named -> !named.mayApprove())
                .ifPresent(named -> value.warn(
                        "is \"" + Wording.spelling(named) + "\", which adds nobody: that role cannot approve."));
        return role.filter(Role::mayApprove);
    }

    private static boolean message(YamlFields action) {
        YamlValue visibility = action.get("visibility");
        if (visibility.choice(Visibility.class).equals(Optional.of(Visibility.INTERNAL))) {
            visibility.warn("is not enforced: whoever can read the merge request can read the comment.");
        }
        return action.required("enabled").isOn();
    }
}
