# A director approves, or else two people do: one from operations, and another from security.
package spacelift

approvers(team) := {review.author |
	some review in input.reviews.current.approvals
	team in review.session.teams
}

gated if input.run.state in {"UNCONFIRMED", "PENDING_REVIEW"}

gated if input.run.type == "TASK"

approve if not gated

approve if count(approvers("Director")) > 0

approve if {
	some operator in approvers("Operations")
	some guard in approvers("Security")
	operator != guard
}
