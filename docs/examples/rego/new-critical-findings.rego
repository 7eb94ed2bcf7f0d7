# A merge request that brings a critical finding needs someone from security who is not its author.
package spacelift

scans := input.snapshot.scans

known contains finding.id if some finding in scans.target.findings

added contains finding.name if {
	some finding in scans.source.findings
	finding.severity == "critical"
	not finding.dismissed
	not known[finding.id]
}

approve if count(added) == 0

approve_with_note contains sprintf("%s accepted %s", [review.author, concat(", ", added)]) if {
	count(added) > 0
	some review in input.reviews.current.approvals
	"Security" in review.session.teams
	review.author != input.run.commit.author
}
