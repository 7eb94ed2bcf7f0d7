package dev.countersign.access;

import dev.countersign.platform.Transactions;
import java.util.List;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.stereotype.Controller;

/** {@code userPermissions}, for every type that implements {@code Resource}. */
@Controller
class UserPermissionsController {
    private final Transactions transactions;
    private final Authorizer authorizer;

    UserPermissionsController(Transactions transactions, Authorizer authorizer) {
        this.transactions = transactions;
        this.authorizer = authorizer;
    }

    @BatchMapping(typeName = "Resource")
    List<List<Permission>> userPermissions(List<Resource> resources, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> authorizer.held(tx, caller, resources));
    }
}
