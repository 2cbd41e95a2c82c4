"""KISS and XML-RPC: network clients of the station."""
