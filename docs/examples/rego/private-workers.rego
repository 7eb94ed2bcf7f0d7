# Nothing runs on the public worker pool.
package spacelift

private if input.stack.worker_pool.public == false

approve if private

reject_with_note contains sprintf("The stack %s has no private worker pool.", [input.stack.name]) if not private
