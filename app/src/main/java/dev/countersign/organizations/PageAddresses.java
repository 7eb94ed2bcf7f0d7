package dev.countersign.organizations;

import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;

import dev.countersign.platform.PublicUrl;
import dev.countersign.platform.Tx;
import java.net.URI;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Where people find things in a browser. The addresses hold ids, so that they outlast a rename. */
@Component
public final class PageAddresses {
    /** The organization's slug follows. */
    public static final String ROOT = "/o/";

    /** Below the organization's address. The key follows. */
    public static final String MERGE_REQUESTS = "/merge-requests/";

    public static final String RUNS = "/runs/";

    private final PublicUrl publicUrl;

    PageAddresses(PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
    }

    public URI mergeRequest(Tx tx, UUID key) {
        return of(tx, MERGE_REQUESTS + key);
    }

    public URI loginCallback(Tx tx) {
        return of(tx, "/login/callback");
    }

    public URI of(Tx tx, String path) {
        return publicUrl.of(ROOT + slug(tx) + path);
    }

    private static String slug(Tx tx) {
        return tx.sql()
                .fetchSingle(ORGANIZATION_DIRECTORY, ORGANIZATION_DIRECTORY.ORGANIZATION_ID.eq(tx.organizationId()))
                .getSlug();
    }
}
