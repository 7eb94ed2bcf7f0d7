# The first side to get two reviews settles it.
package spacelift

quorum := 2

now := input.reviews.current

gated if input.run.state in {"UNCONFIRMED", "PENDING_REVIEW"}

gated if input.run.type == "TASK"

approve if not gated

approve if count(now.approvals) >= quorum

reject_with_note contains note if {
	count(now.rejections) >= quorum
	note := sprintf("%s said no", [concat(" and ", {review.author | some review in now.rejections})])
}
