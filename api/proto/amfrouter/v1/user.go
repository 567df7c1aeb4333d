package amfrouterv1

// UserHeader is the metadata in which an operator's tool names its user, for the
// router's log. It grants nothing.
const UserHeader = "amf-router-user"
