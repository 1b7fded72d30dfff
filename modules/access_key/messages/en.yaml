access_key.page.text: Access keys let scripts and apps use your account without your password or two-factor authentication.
access_key.page.title: Access keys

access_key.page.delete.done: The key has been deleted.
access_key.page.delete.title: Delete this key?
access_key.page.delete.text: Any script or app that uses this key will stop working immediately. This can't be undone.
access_key.page.delete.button: Delete key

access_key.page.list.only: "Limited to: {{.Permissions}}"
access_key.page.list.only_sign_in: Limited to signing in
access_key.page.list.last_used: Last used {{.When}}
access_key.page.list.never_used: Never used
access_key.page.list.expires: Expires {{.When}}
access_key.page.list.no_expiry: Never expires
access_key.page.list.title: Your keys
access_key.page.list.empty: You have no keys yet. Create one when a script or app needs access to your account.

access_key.page.made.title: Copy your new key now
access_key.page.made.text: Store it somewhere safe. You won't be able to see it again.
access_key.page.made.repeated: This key has already been created. If you didn't get to copy it, delete it and create a new one.

access_key.page.new.in_days:
  one: in {{.Count}} day
  other: in {{.Count}} days
access_key.page.new.name_example: Nightly report
access_key.page.new.expires: Expires
access_key.page.new.permissions: Permissions
access_key.page.new.permissions_hint: Give the key only the permissions it needs.
access_key.page.new.all: All my permissions
access_key.page.new.selected: Only selected permissions
access_key.page.new.none_chosen: Select at least one permission.
access_key.page.new.both_chosen: "To give the key all your permissions, clear the checkboxes."
access_key.page.new.title: Create a key
access_key.page.new.button: Create key
access_key.page.new.no_choice: Choose one of the options.

access_key.error.not_found: "This access key no longer exists."
access_key.error.too_many: "You can have up to 100 access keys. Delete one before you create another."
access_key.error.expiry_past: "The expiration date must be in the future."
