package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Call;

/** What a call takes, to tell the connection's owner when GitLab refuses it. */
enum Need implements Call.Right {
    TOKEN("the token scope api"),
    READ("the token scope api and at least the Reporter role"),
    WRITE("the token scope api and at least the Developer role"),
    POST_STATUS("the token scope api, CI/CD turned on in the project, at least the Developer role,"
            + " and the right to merge into the pipeline's branch if that is protected"),
    MAINTAIN("the token scope api and at least the Maintainer role");

    private final String words;

    Need(String words) {
        this.words = words;
    }

    @Override
    public String words() {
        return words;
    }
}
