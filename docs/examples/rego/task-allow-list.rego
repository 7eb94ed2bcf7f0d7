# Commands that only look run at once. Any other task needs someone other than who opened it.
package spacelift

harmless := {"terraform output", "terraform show", "terraform state list"}

approve if input.run.type != "TASK"

approve if input.run.command in harmless

approve if {
	some review in input.reviews.current.approvals
	review.author != input.run.creator_session.login
	review.author != input.run.triggered_by
}
