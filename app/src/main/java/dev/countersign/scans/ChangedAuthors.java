package dev.countersign.scans;

import dev.countersign.access.Persons;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.organizations.Projects;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** What an author uploads or triages does not count for their own change, and a merge of users changes who is an author. */
@Component
class ChangedAuthors {
    @EventListener
    void on(PersonEvents.Merged event) {
        Projects.redecide(
                event.tx(), ScanVoices.projectsOf(Persons.rowsOf(event.person().key())));
    }
}
