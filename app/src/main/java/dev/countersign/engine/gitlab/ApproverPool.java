package dev.countersign.engine.gitlab;

import java.util.List;

/**
 * Whom one action accepts as approvers, with users, groups and custom roles by number.
 *
 * @param users these count only while they are members of the project
 * @param roles in upper case; each counts only for someone whose highest it is
 */
public record ApproverPool(List<Long> users, List<Long> groups, List<String> roles, List<Long> customRoles) {}
