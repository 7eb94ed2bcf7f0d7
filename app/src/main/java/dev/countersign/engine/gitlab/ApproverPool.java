package dev.countersign.engine.gitlab;

import java.util.List;

/**
 * Whom one action accepts as approvers, or a policy lets bypass it, with users, groups and custom roles by number.
 *
 * @param required how many of them have to approve; 0 for those who may bypass
 * @param users these count only while they are members of the project
 * @param roles in upper case; each counts only for someone whose highest it is
 */
public record ApproverPool(
        List<Long> users, List<Long> groups, List<String> roles, List<Long> customRoles, int required) {}
