package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A protected branch or wildcard, with the least level that may push and merge; 0 is no one. */
record FakeRule(long id, String name, int push, int merge, boolean force, boolean inherited) {
    boolean matches(String branch) {
        return branch.matches(
                Stream.of(name.split("\\*", -1)).map(Pattern::quote).collect(joining(".*")));
    }

    Map<String, Object> json() {
        return object(
                "id",
                id,
                "name",
                name,
                "allow_force_push",
                force,
                "inherited",
                inherited,
                "push_access_levels",
                List.of(object("id", id, "access_level", push, "deploy_key_id", null)),
                "merge_access_levels",
                List.of(object("id", id, "access_level", merge)));
    }
}
