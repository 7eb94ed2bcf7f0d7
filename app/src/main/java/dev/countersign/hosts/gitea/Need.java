package dev.countersign.hosts.gitea;

import dev.countersign.hosts.rest.Call;

/** What a call takes, to tell the connection's owner when Gitea refuses it. */
enum Need implements Call.Right {
    READ_USER("the token scope read:user"),
    READ_ORGANIZATION("the token scope read:organization"),
    OWN_ORGANIZATION("the token scope read:organization and an account in the organization's Owners team"),
    MANAGE_HOOKS("the token scope write:organization and an account in the organization's Owners team"),
    READ_REPOSITORY("the token scope read:repository and read access to the repository's code and pull requests"),
    WRITE_CODE("the token scope write:repository and write access to the repository's code"),
    ADMINISTER_REPOSITORY("the token scope write:repository and administrator rights on the repository"),
    COMMENT("the token scope write:issue and write access to the repository's pull requests");

    private final String words;

    Need(String words) {
        this.words = words;
    }

    @Override
    public String words() {
        return words;
    }
}
