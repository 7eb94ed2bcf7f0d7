package dev.countersign.organizations;

import dev.countersign.access.Caller;
import dev.countersign.platform.PublicUrl;
import dev.countersign.platform.Transactions;
import org.springframework.stereotype.Component;

/** Says which pages may call the API for a caller. */
@Component
public final class Origins {
    private final Transactions transactions;
    private final PublicUrl publicUrl;

    Origins(Transactions transactions, PublicUrl publicUrl) {
        this.transactions = transactions;
        this.publicUrl = publicUrl;
    }

    public boolean allow(Caller caller, String origin) {
        // Behind a proxy, our own pages do not look like the same origin.
        return (origin + "/").equals(publicUrl.of("").resolve("/").toString())
                || (!caller.isOperator()
                        && transactions
                                .read(caller, Organizations::current)
                                .corsOrigins()
                                .contains(origin));
    }
}
